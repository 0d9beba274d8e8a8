using Microsoft.Playwright;

namespace Cutpoint.Tests.Pages;

/// <summary>What a hurried person does on a phone.</summary>
public class SlipTests
{
    [Fact]
    public async Task Enter_neither_rejects_nor_approves_and_the_approvers_reason_goes_on_record()
    {
        using var store = new Store(Engine.Sqlite);
        var (lead, reviewer) = (await store.KeyByCommandAsync("admin"), await store.KeyByCommandAsync("admin"));
        await using var service = await store.HostAsync();
        var api = await new Api(service, "ward", lead).CreateAsync(new { requireApproval = true });
        await api.TeachAsync("1", "low", 0.5, 1);
        (await api.SendAsync("PUT", $"{api.Path}/proposal", new { version = 1, reason = "It learned" })).Is(200);
        await using var tab = await Tab.OpenAsync(service, onPhone: true, withScripts: false);
        await tab.SignInAsync(reviewer, "/console/deployments/ward/rule");
        var posts = 0;
        tab.Page.Request += (_, request) => posts += request.Method == "POST" ? 1 : 0;

        await tab.Page.Locator("[name=reason]").FillAsync("Agreed by the board");
        await tab.Page.Keyboard.PressAsync("Enter");
        await tab.Button("Approve the proposal").ClickAsync(new() { Timeout = 20_000 });
        await tab.SeesAsync("Version 1 is pinned");

        Assert.Equal(1, posts);
        await tab.FollowAsync("Log");
        await tab.SeesAsync("Reason: “It learned” The approver's reason: “Agreed by the board”");
        await tab.FollowAsync("Evidence");
        await tab.SeesAsync("The approver's reason was: “Agreed by the board”");
    }

    [Fact]
    public async Task The_second_tap_of_a_double_tap_presses_nothing_on_the_next_page()
    {
        using var store = new Store(Engine.Sqlite);
        await using var service = await store.HostAsync();
        var api = new Api(service);
        await using var tab = await Tab.OpenAsync(service, await api.LinkAsync("7", 0.9), onPhone: true);

        // Time stands still from the first tap on, so that a slow machine still taps twice in quick succession.
        var browser = await tab.Page.Context.NewCDPSessionAsync(tab.Page);
        await tab.Page.Locator("[name=h][value=high]").TapAsync(new() { Trial = true });
        await browser.SendAsync("Animation.enable");
        await browser.SendAsync("Animation.setPlaybackRate", new() { ["playbackRate"] = 0 });
        await tab.Page.Locator("[name=h][value=high]").TapAsync();
        await tab.SeesAsync("What do you decide?");
        await tab.LoadedAsync();
        var advised = tab.Page.Locator("[name=deed][value='1']");
        var box = await advised.BoundingBoxAsync();
        var posts = 0;
        tab.Page.Request += (_, request) => posts += request.Method == "POST" ? 1 : 0;
        await tab.Page.Touchscreen.TapAsync(box.X + (box.Width / 2), box.Y + (box.Height / 2));

        await browser.SendAsync("Animation.setPlaybackRate", new() { ["playbackRate"] = 1 });
        await tab.Field("Or say why you decide otherwise").FillAsync("Too frail");
        await tab.Button("Do not act").TapAsync(new() { Timeout = 20_000 });
        await tab.SeesAsync("The decision is recorded: do not act");
        Assert.Equal(1, posts);
    }

    [Theory]
    [InlineData("2,5", 0.025)]
    [InlineData("2.5", 0.025)]
    [InlineData("0,125", 0.00125)]
    public async Task A_decimal_comma_is_a_decimal_point(string typed, double stored)
    {
        using var store = new Store(Engine.Sqlite);
        await using var service = await store.HostAsync();
        var api = await new Api(service, "ward").CreateAsync(new { fitLevels = true });
        await using var tab = await Tab.OpenAsync(service, await api.LinkAsync("7", 0.1), onPhone: true);

        await tab.Page.Locator("[name=chance]").PressSequentiallyAsync(typed);
        await tab.Page.Keyboard.PressAsync("Enter");
        await tab.SeesAsync("Recommended");

        Assert.Equal(stored, (double)(await api.CaseAsync("7"))["h"]);
    }

    [Fact]
    public async Task A_comma_that_may_separate_thousands_is_refused()
    {
        using var store = new Store(Engine.Sqlite);
        await using var service = await store.HostAsync();
        await using var tab = await Tab.OpenAsync(service, "/console/deployments/default/settings", onPhone: true);
        var cost = tab.Field("“Act”, but the outcome is “no”");

        await cost.ClearAsync();
        await cost.PressSequentiallyAsync("-1,500");
        await tab.Button("Save").ClickAsync();

        await Assertions.Expect(tab.Page.GetByRole(AriaRole.Alert)).ToContainTextAsync("can mean -1500 or -1.500");
    }
}
