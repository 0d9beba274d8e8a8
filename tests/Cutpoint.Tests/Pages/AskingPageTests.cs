using static Microsoft.Playwright.Assertions;

namespace Cutpoint.Tests.Pages;

public class AskingPageTests
{
    private static readonly RareWorld World = RareWorlds.At(0.4);

    [Fact]
    public async Task A_file_without_h_leads_to_a_pilot_whose_links_are_skipped_and_answered_until_a_verdict()
    {
        using var store = new Store(Engine.Sqlite);
        await using var service = await store.HostAsync();
        await using var tab = await Tab.OpenAsync(service);
        var api = new Api(service, "ward");
        var file =
            "score,died\n"
            + string.Concat(World.Sample(1500, seed: 1).Select(each => $"{each.B:0.###},{(each.Y ? 1 : 0)}\n"));

        await tab.FollowAsync("Backtests");
        await tab.Field("A file of past cases").SetInputFilesAsync(store.Write("ward.csv", file));
        await tab.Button("Upload").ClickAsync();
        await tab.ChooseAsync("The model's confidence", "score");
        await tab.ChooseAsync("The outcome", "died");
        await tab.Button("Run the backtest").ClickAsync();
        await tab.SeesAsync("For a pilot, ask where the model says");
        await Expect(tab.Page.Locator("main")).Not.ToContainTextAsync("Choose adaptive");
        await tab.AuditAsync("asking-plan");
        await tab.Field("Name").FillAsync("ward");
        await tab.Button("Start the deployment").ClickAsync();
        await tab.SeesAsync("They may skip the question");

        await using (var phone = await Tab.OpenAsync(service, await api.LinkAsync("skipped", 0.52), onPhone: true))
        {
            await phone.AuditAsync("asking-question");
            await phone.Button("Skip the question").DblClickAsync();
            await phone.SeesAsync("when your confidence is not given");
            await phone.AuditAsync("asking-skipped");
            await phone.Page.GotoAsync(await api.LinkAsync("answered", 0.52));
            await phone.Field("Your confidence, in %").FillAsync("80");
            await phone.Page.Keyboard.PressAsync("Enter");
            await phone.SeesAsync("The chance given both");
        }
        await tab.Page.ReloadAsync();
        await Expect(tab.Page.Locator(".totals div", new() { HasText = "Answered, of 2 asked" }))
            .ToContainTextAsync("50%");

        var live = World.Sample(1500, seed: 2);
        await LiveAsync(api, live, from: 0, to: 25);
        await tab.Page.ReloadAsync();
        await Expect(tab.Page.Locator("main"))
            .ToContainTextAsync(
                new System.Text.RegularExpressions.Regex("cases in all would make it clear|No gain is in sight")
            );
        await LiveAsync(api, live, from: 25, to: live.Count);
        await tab.Page.ReloadAsync();
        await tab.SeesAsync("That is clearly better");
        await tab.AuditAsync("asking-overview");

        await tab.FollowAsync("Evidence");
        await tab.AuditAsync("asking-evidence");
        Assert.DoesNotContain("<button", await tab.DownloadAsync("Download the validation report"));
        var other = await tab.OtherWindowAsync(tab.Page.Url);
        await tab.Button("Ask in all cases").ClickAsync();
        await tab.SeesAsync("People are asked in every case, and may skip the question");
        await other.Button("Ask in none").ClickAsync();
        await other.SeesAsync("the band in which people are asked from");
        Assert.Null((await api.GetAsync(api.Path))["askBetween"]);
    }

    [Fact]
    public async Task Ratings_with_a_code_are_read_as_the_console_advises_and_start_with_the_band_that_is_chosen()
    {
        using var store = new Store(Engine.Sqlite);
        await using var service = await store.HostAsync();
        await using var tab = await Tab.OpenAsync(service);
        var rows = World
            .Sample(1500, seed: 3)
            .Select(
                (each, row) => $"{(row % 5 == 0 ? 99 : 1 + (int)(5 * each.H))},{each.B:0.###},{(each.Y ? 1 : 0)}\n"
            );

        await tab.FollowAsync("Backtests");
        await tab.Field("A file of past cases")
            .SetInputFilesAsync(store.Write("rated.csv", "h,b,y\n" + string.Concat(rows)));
        await tab.Button("Upload").ClickAsync();
        await tab.Button("Run the backtest").ClickAsync();
        await tab.SeesAsync("If 99 means that the person did not answer");
        await tab.Field("Levels of the person's confidence").FillAsync("1,2,3,4,5");
        await tab.Field("Values that mean no answer").FillAsync("99");
        await tab.Page.Keyboard.PressAsync("Enter");
        await tab.SeesAsync("300 of 1,500 cases are replayed without");
        await tab.AuditAsync("asking-backtest");
        await tab.Field("Name").FillAsync("rated");
        await tab.Field("When are people asked?")
            .SelectOptionAsync(new Microsoft.Playwright.SelectOptionValue { Index = 1 });
        await tab.Button("Start the deployment").ClickAsync();
        await tab.SeesAsync("People are asked where the model says");
        await tab.SeesAsync("has '99' for no answer, leave h out");

        await tab.FollowAsync("Settings");
        await tab.Field("Up to, in %").FillAsync("10");
        await tab.Page.Keyboard.PressAsync("Enter");
        await tab.SeesAsync("the lower one first");
        await tab.AuditAsync("asking-settings");
        await tab.Field("Up to, in %").FillAsync("72,5");
        await tab.Page.Keyboard.PressAsync("Enter");
        await tab.SeesAsync("to 72.5%, and in a random 5% of the other cases");

        await tab.FollowAsync("Try a case");
        await tab.Button("Skip the question").ClickAsync();
        await tab.Page.Locator("#b").FillAsync("80");
        await tab.Button("Record the case and recommend").ClickAsync();
        await tab.FollowAsync("See its record");
        await tab.SeesAsync("That rule had learned from 300 outcomes");
    }

    private static async Task LiveAsync(Api api, List<Judged> cases, int from, int to)
    {
        var band = (await api.GetAsync(api.Path))["askBetween"];
        for (var number = from; number < to; number++)
        {
            var each = cases[number];
            var isAnswered = (each.B >= (double)band[0] && each.B <= (double)band[1]) || number % 20 == 0;
            await api.TeachAsync($"live{number}", isAnswered ? each.H : null, each.B, each.Y ? 1 : 0);
        }
    }
}
