using System.Text.RegularExpressions;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace Cutpoint.Tests.Pages;

public class TrialPageTests
{
    [Fact]
    public async Task All_that_reaches_the_person_about_a_withheld_case_is_the_same_whatever_its_score()
    {
        await using var records = new RecordSystem();
        using var store = new Store(Engine.Sqlite);
        await using var service = await store.HostAsync($"--Cutpoint:FrameOrigins={records.Url}");
        var api = await new Api(service, "sepsis").CreateAsync(
            new
            {
                startFrom = "clinic",
                horizonDays = 0,
                showShare = 0,
            }
        );
        (await api.PutAsync(RecordSystem.Offered())).Is(200);

        async Task<List<string>> SeenAsync(decimal score, string id)
        {
            List<string> seen = [];
            var call = RecordSystem.Call(RecordSystem.Risk(score, id: id)).ToJsonString();
            async Task<string> CardAsync()
            {
                var cards = (await api.SendAsync("POST", "/cds-services/sepsis", call)).Is(200);
                seen.Add(cards.Text);
                return (string)cards["cards"][0]["links"][0]["url"];
            }
            var link = await CardAsync();
            await using var tab = await Tab.OpenAsync(
                service,
                $"{records.Url}/chart?link={link}",
                alsoFrom: records.Url,
                onPhone: true
            );
            var frame = tab.Page.FrameLocator("iframe");
            async Task LookAsync(string text)
            {
                await Expect(frame.Locator("main")).ToContainTextAsync(text);
                seen.Add(await frame.Locator("html").InnerHTMLAsync());
            }

            await LookAsync("its view may not be shown");
            var other = await tab.OtherWindowAsync(link);
            await frame.GetByRole(AriaRole.Button, new() { Name = "very low" }).ClickAsync();
            await LookAsync("What do you decide?");
            await Expect(tab.Page.Locator("output")).ToHaveTextAsync("null null");
            await CardAsync();
            await frame.GetByRole(AriaRole.Button, new() { Name = "Do not treat" }).ClickAsync();
            await LookAsync("The decision is recorded: Do not treat");
            await Expect(tab.Page.Locator("output")).ToHaveTextAsync("null 0");
            await CardAsync();
            await other.Button("very high").ClickAsync();
            await other.SeesAsync("had been answered or skipped already");
            await other.AuditAsync("trial-withheld");
            seen.Add((await Link.PostAsync(service, link, ("deed", "maybe"))).Is(400).Text);
            return seen.ConvertAll(text => Regex.Replace(text, @"/case/sepsis/[\w-]+|RiskAssessment\.r\d\.\w+", ""));
        }

        Assert.Equal(await SeenAsync(0.0137m, "r1"), await SeenAsync(0.9731m, "r2"));
        Assert.Equal(
            [(0, 0, "very low"), (1, 0, "very low")],
            (await api.InteractionsAsync()).Select(each =>
                ((int)each["decision"], (int)each["action"], (string)each["level"])
            )
        );
    }

    [Fact]
    public async Task A_trial_is_started_in_the_console_read_there_and_its_overrules_reviewed()
    {
        using var store = new Store(Engine.Sqlite);
        await using var service = await store.HostAsync();
        var api = await new Api(service, "ward").CreateAsync(new { learner = "pooled" });
        await using var tab = await Tab.OpenAsync(service);
        await tab.FollowAsync("ward");
        await tab.FollowAsync("Settings");
        await tab.Field("Show the advice for this % of subjects").FillAsync("50");
        await tab.Page.Keyboard.PressAsync("Enter");
        await tab.SeesAsync("shown for a random 50% of the subjects");

        var overrules = 0;
        foreach (var (number, each) in RareWorlds.At(0.5).Sample(1200, seed: 6).Index())
        {
            // Without the advice, these people treat everyone.
            var reply = await api.DecideAsync($"c{number}", each.H, each.B);
            var action = (bool)reply["shown"] ? (int)reply["decision"] : 1;
            if (action == 0 && overrules++ < 3)
            {
                action = 1;
                var overrule = new { action, reason = "<marquee>Looked unwell" };
                (await api.SendAsync("PUT", $"{api.Path}/interactions/c{number}/action", overrule)).Is(200);
            }
            (await api.FeedbackAsync($"c{number}", each.Y, action)).Is(200);
        }

        await tab.Page.ReloadAsync();
        await tab.SeesAsync("Yes, the trial shows it");
        await tab.AuditAsync("trial-overview");
        await tab.FollowAsync("Evidence");
        await tab.SeesAsync("Of those, without an action");
        await tab.AuditAsync("trial-evidence");
        await tab.FollowAsync("Review the overrules");
        await Expect(tab.Page.Locator("tbody tr", new() { HasText = "“<marquee>Looked unwell”" })).ToHaveCountAsync(3);
        await Expect(tab.Page.Locator("tbody tr")).ToHaveCountAsync(3);
        await tab.AuditAsync("trial-overrules");
        Assert.Equal(3, Regex.Count(await tab.DownloadAsync("Export all that match, as CSV"), "Looked unwell"));
    }
}
