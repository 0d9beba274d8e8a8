using Microsoft.Playwright;

namespace Cutpoint.Tests.Pages;

/// <summary>Two windows on a phone, of which the first is out of date.</summary>
public class StaleFormTests
{
    private const string Stale = "this page was out of date";
    private const string Ward = "/console/deployments/ward";

    [Fact]
    public async Task Old_settings_name_the_change_keep_what_was_typed_and_undo_nothing()
    {
        using var store = new Store(Engine.Sqlite);
        await using var service = await store.HostAsync();
        var api = await new Api(service, "ward").CreateAsync();
        await using var tab = await Tab.OpenAsync(service, $"{Ward}/settings", onPhone: true);
        var other = await tab.OtherWindowAsync($"{Ward}/settings");
        await other.Field("“Act”, but the outcome is “no”").FillAsync("-7");
        await other.Button("Save").ClickAsync();
        await other.SeesAsync("more than 80%");

        await tab.Field("Who answers for it").FillAsync("The board");
        await tab.Button("Save").ClickAsync();
        await tab.SeesAsync(Stale);
        await tab.SeesAsync("Changed the worth of “act” and “no” from -1 to -7");
        await tab.HoldsAsync("Who answers for it", "The board");
        await tab.AuditAsync("settings-stale");

        // An outcome changes nothing that the page shows.
        await api.TeachAsync("1", "low", 0.5, 1);
        await tab.Button("Save").ClickAsync();
        await tab.SeesAsync("The rule");
        var saved = await api.GetAsync(api.Path);
        Assert.Equal(("The board", -7), ((string)saved["owner"], (int)saved["utility"]["falsePositive"]));
    }

    [Fact]
    public async Task An_outcome_on_an_old_page_does_not_reverse_an_overrule()
    {
        using var store = new Store(Engine.Sqlite);
        await using var service = await store.HostAsync();
        var api = await new Api(service, "ward").CreateAsync();
        await api.DecideAsync("7", "high", 0.9);
        (await api.SendAsync("PUT", $"{api.Path}/interactions/7/action", new { action = 1 })).Is(200);
        await using var tab = await Tab.OpenAsync(service, $"{Ward}/case?id=7", onPhone: true);
        var other = await tab.OtherWindowAsync($"{Ward}/case?id=7");
        await other.Field("Do not act").CheckAsync();
        await other.Field("Why").FillAsync("Allergic");
        await other.Button("Record what the person did").ClickAsync();
        await other.SeesAsync("Allergic");

        await tab.Field("Yes").CheckAsync();
        await tab.Button("Record the outcome").ClickAsync();
        await tab.SeesAsync(Stale);
        await Assertions.Expect(tab.Page.GetByRole(AriaRole.Alert)).ToContainTextAsync("chose “do not act”");
        await tab.Button("Record the outcome").ClickAsync();
        await tab.SeesAsync("Outcome: yes");

        var stored = await api.CaseAsync("7");
        Assert.Equal((1, 0), ((int)stored["y"], (int)stored["action"]));
    }

    [Theory]
    [InlineData("Reject the proposal", false)]
    [InlineData("Withdraw the proposal", true)]
    public async Task A_proposal_that_replaced_the_one_on_the_screen_stays(string button, bool asProposer)
    {
        using var store = new Store(Engine.Sqlite);
        var (lead, reviewer) = (await store.KeyByCommandAsync("admin"), await store.KeyByCommandAsync("admin"));
        await using var service = await store.HostAsync();
        var api = await new Api(service, "ward", lead).CreateAsync(new { requireApproval = true });
        await api.TeachAsync("1", "low", 0.5, 1);
        (await api.SendAsync("PUT", $"{api.Path}/proposal", new { version = 0, reason = "First" })).Is(200);
        await using var tab = await Tab.OpenAsync(service, onPhone: true);
        await tab.SignInAsync(asProposer ? lead : reviewer, $"{Ward}/rule");
        (await api.SendAsync("PUT", $"{api.Path}/proposal", new { version = 1, reason = "Second" })).Is(200);

        await tab.Page.Locator("[name=reason]").FillAsync("Too early");
        await tab.Button(button).ClickAsync();

        await tab.SeesAsync(Stale);
        await tab.SeesAsync("Proposed to pin version 1");
        await tab.HoldsAsync("Reason", "Too early");
        Assert.Equal("Second", (string)(await api.PolicyAsync())["proposal"]["reason"]);
    }

    [Fact]
    public async Task A_deployment_starts_only_from_the_report_that_was_read_and_a_failed_run_keeps_it()
    {
        using var store = new Store(Engine.Sqlite);
        await using var service = await store.HostAsync();
        var api = new Api(service, "ward");
        var id = (string)(await api.SendAsync("POST", "/backtests?runs=2", new StringContent(Csv.History(300))))["id"];
        async Task<Reply> RunAgainAsync(string options)
        {
            (await api.SendAsync("PUT", $"/backtests/{id}?runs=2&{options}")).Is(202);
            return await api.FinishedBacktestAsync($"/backtests/{id}");
        }

        await api.FinishedBacktestAsync($"/backtests/{id}");
        await using var tab = await Tab.OpenAsync(service, $"/console/backtests/{id}", onPhone: true);
        await RunAgainAsync("utility=1,-4,0,0");
        await tab.Field("Name").FillAsync("ward");
        await tab.Button("Start the deployment").ClickAsync();
        await tab.SeesAsync("The backtest was run again");
        (await api.GetAsync(api.Path)).Is(404);

        var failed = await RunAgainAsync("b=nowhere");
        Assert.Equal(("failed", 0.8), ((string)failed["state"], (double)failed["earlierReport"]["breakEven"]));
        var other = await tab.OtherWindowAsync($"/console/backtests/{id}");
        await other.SeesAsync("has no column 'nowhere'");
        await other.FollowAsync("The last report");
        await other.SeesAsync("Start a deployment from this file");

        await tab.Button("Start the deployment").ClickAsync();
        await tab.SeesAsync("The rule");
        Assert.Equal(-4, (int)(await api.GetAsync(api.Path))["utility"]["falsePositive"]);
    }

    [Fact]
    public async Task Options_that_were_edited_after_the_preview_are_previewed_before_they_are_imported()
    {
        using var store = new Store(Engine.Sqlite);
        await using var service = await store.HostAsync();
        var api = await new Api(service, "ward").CreateAsync();
        await using var tab = await Tab.OpenAsync(service, $"{Ward}/files", onPhone: true);
        await tab.Field("Past cases").CheckAsync();
        await tab.Field("The file").SetInputFilesAsync(store.Write("past.csv", "id,h,b,y\n1,low,0.2,1\n"));
        await tab.Button("Upload").ClickAsync();
        await tab.Button("Preview").ClickAsync();
        await tab.SeesAsync("Nothing is stored yet");

        await tab.Field("The model gives the chance of “no”").CheckAsync();
        await tab.Button("Import the file").ClickAsync();
        await tab.SeesAsync("The options were changed after the preview");
        Assert.Empty(await api.InteractionsAsync());

        await tab.Button("Import the file").ClickAsync();
        await tab.SeesAsync("Imported:");
        Assert.Equal("0.8:1", await api.StoredAsync());
    }

    [Fact]
    public async Task Neither_a_double_click_nor_a_reload_makes_a_second_key()
    {
        using var store = new Store(Engine.Sqlite);
        var key = await store.KeyByCommandAsync("admin");
        await using var service = await store.HostAsync();
        await using var tab = await Tab.OpenAsync(service, onPhone: true);
        await tab.SignInAsync(key, "/console/keys");
        await tab.Field("Whose it is").FillAsync("Ward screen");
        await tab.Page.Locator("[name=role][value=client]").CheckAsync();
        await tab.Button("Make the key").DblClickAsync();
        await tab.SeesAsync("Copy the key now");

        await tab.Page.ReloadAsync();

        Assert.Equal(2L, store.Sql("SELECT COUNT(*) FROM api_keys"));
        await tab.SeesAsync("for “Ward screen” was made");
    }
}
