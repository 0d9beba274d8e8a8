using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace Cutpoint.Tests.Pages;

/// <summary>The pages that a clinician or an underwriter sees.</summary>
public class AnsweringTests
{
    private static readonly object Clinic = new
    {
        startFrom = "clinic",
        horizonDays = 0,
        description = "Sepsis: should antibiotics start?",
    };

    [Fact]
    public async Task From_a_hook_through_a_framed_link_and_an_override_to_the_report()
    {
        await using var records = new RecordSystem();
        await using var stranger = new RecordSystem();
        using var store = new Store(Engine.Sqlite);
        await using var service = await store.HostAsync($"--Cutpoint:FrameOrigins={records.Url}");
        var api = await new Api(service, "sepsis").CreateAsync(Clinic);
        (await api.PutAsync(RecordSystem.Offered())).Is(200);
        var cards = await api.SendAsync(
            "POST",
            "/cds-services/sepsis",
            RecordSystem.Call(RecordSystem.Risk(0.62m)).ToJsonString()
        );
        var chart = $"/chart?link={cards.Is(200)["cards"][0]["links"][0]["url"]}";
        await using var tab = await Tab.OpenAsync(service, records.Url + chart, alsoFrom: records.Url);
        var frame = tab.Page.FrameLocator("iframe");
        ILocator Button(string name) => frame.GetByRole(AriaRole.Button, new() { Name = name });

        await Expect(frame.Locator("h1")).ToHaveTextAsync("How likely is “Needed treatment”?");
        await tab.AuditAsync("link-question-framed");
        await tab.Page.SetViewportSizeAsync(320, 700);
        await Button("very low").ClickAsync();
        await Expect(frame.Locator("h1")).ToHaveTextAsync("Recommended: Treat");
        await Expect(tab.Page.Locator("output")).ToHaveTextAsync("1 null");
        Assert.True(await frame.Locator("html").EvaluateAsync<bool>("page => page.scrollWidth <= window.innerWidth"));
        await tab.AuditAsync("link-advice-framed");
        await frame.GetByLabel("Or say why you decide otherwise").FillAsync("<marquee>Comfort care");
        await Button("Do not treat").ClickAsync();
        await Expect(tab.Page.Locator("output")).ToHaveTextAsync("1 0");
        await tab.AuditAsync("link-done-framed");

        var id = (string)Assert.Single(await api.InteractionsAsync())["id"];
        (await api.FeedbackAsync(id, 0)).Is(200);
        await tab.Page.GotoAsync($"/console{api.Path}/case?id={id}");
        await tab.SeesAsync("was given blind, through a link");
        await tab.SeesAsync("Reason: “<marquee>Comfort care”");
        await tab.FollowAsync("Evidence");
        await tab.SeesAsync("In 1 advised case (100%), a link took the clinician's confidence");
        await tab.SeesAsync("The person was right in 1 of those");
        await tab.Page.GotoAsync(stranger.Url + chart);
        Assert.DoesNotContain(tab.Page.Frames, shown => shown.Url.StartsWith(service.Url, StringComparison.Ordinal));
    }

    [Fact]
    public async Task By_keyboard_and_without_scripts_in_two_steps_and_going_back_shows_the_same()
    {
        var api = await Services.DeploymentAsync(
            Engine.Sqlite,
            new
            {
                startFrom = "lender",
                horizonDays = 0,
                explorationRate = 0,
                levels = "D,C,B,A".Split(','),
            }
        );
        await using var tab = await Tab.OpenAsync(api.Service, await api.LinkAsync("loan-7", 0.93), withScripts: false);
        async Task PressAsync(params string[] keys)
        {
            foreach (var key in keys)
                await tab.Page.Keyboard.PressAsync(key);
        }

        await PressAsync("Tab", "Tab", "Tab", "Enter");
        await tab.SeesAsync("when the grade is “B”");
        await PressAsync("Tab", "Enter");
        await tab.SeesAsync("The decision is recorded: Grant");
        await tab.Page.GoBackAsync();

        await Expect(tab.Page.Locator("[name=h]")).ToHaveCountAsync(0);
        Assert.Equal(1, (int)(await api.CaseAsync("loan-7"))["action"]);
    }

    [Fact]
    public async Task The_question_for_a_chance_and_a_link_that_fails_are_accessible()
    {
        var api = await Services.DeploymentAsync(
            Engine.Sqlite,
            new
            {
                startFrom = "clinic",
                horizonDays = 0,
                fitLevels = true,
            }
        );
        var link = await api.LinkAsync("<marquee>", 0.02);
        await using var tab = await Tab.OpenAsync(api.Service, link);

        await tab.AuditAsync("link-chance");
        Assert.DoesNotContain("marquee", await tab.Page.InnerTextAsync("main"));
        await tab.Field("The clinician's confidence, in %").FillAsync("3");
        await tab.Button("Show the model's view").ClickAsync();
        await tab.SeesAsync("Recommended: Do not treat");
        await tab.AuditAsync("link-advice");
        await tab.Page.GotoAsync(link[..^3]);
        await tab.AuditAsync("link-invalid");
    }
}
