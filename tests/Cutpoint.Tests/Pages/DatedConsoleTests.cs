using Microsoft.Playwright;

namespace Cutpoint.Tests.Pages;

public class DatedConsoleTests
{
    [Fact]
    public async Task A_dated_file_is_backtested_by_date_and_starts_a_deployment_with_its_horizon()
    {
        using var store = new Store(Engine.Sqlite);
        var today = DateOnly.FromDateTime(DateTime.UtcNow);
        var book = Worlds.Drifting[0].SampleByDate(rows: 5000, seed: 1);
        var later = today.DayNumber - 1 - book.Cases[^1].Day;
        var deaths = book.Map(past =>
            past with
            {
                Day = past.Day + later,
                OutcomeDay = past.Case.Y ? null : past.OutcomeDay + later,
            }
        );
        await using var service = await store.HostAsync();
        await using var tab = await Tab.OpenAsync(service, "/console/backtests");

        await tab.Field("A file of past cases")
            .SetInputFilesAsync(store.Write("ward.csv", Csv.Dated(deaths, until: today)));
        await tab.Button("Upload").ClickAsync();
        await tab.Button("Run the backtest").ClickAsync();
        await tab.SeesAsync("Outcomes “no” seem to arrive sooner");
        await tab.FollowAsync("Run it again with other choices");
        await tab.Field("Days that an outcome can take").FillAsync("90");
        await tab.ChooseAsync("If nothing is reported by then", "1");
        await tab.Button("Run the backtest").ClickAsync();
        await tab.SeesAsync("Choose adaptive");
        await tab.SeesAsync("The share of “act”, month by month");
        await tab.AuditAsync("backtest-by-date");
        var promised = await tab
            .Page.Locator("[aria-label='Thresholds by level'] tbody td:nth-of-type(3)")
            .AllTextContentsAsync();

        await tab.Field("Name").FillAsync("ward");
        await tab.Button("Start the deployment").ClickAsync();
        await tab.SeesAsync("Mature4,100");
        await tab.SeesAsync("Young900");
        await tab.SeesAsync("has moved with a change that began about");
        await tab.SeesAsync("outcomes “yes” are rarer");
        await tab.AuditAsync("overview-dated");
        Assert.Equal(
            promised,
            (await new Api(service, "ward").ThresholdsAsync()).Select(Hosts.Pages.Wording.Words.Threshold)
        );

        await tab.Field("Decided from (UTC)").FillAsync($"{today.AddDays(-10):O}");
        await tab.Button("Show this period").ClickAsync();
        await tab.SeesAsync("Cases100");
        await tab.AuditAsync("overview-period");

        await tab.Page.GotoAsync($"/console/deployments/ward/case?id={book.Cases.FindIndex(past => past.Case.Y)}");
        await tab.SeesAsync("Outcome: yes (assumed)");
        await tab.AuditAsync("case-assumed");
        await tab.Field("No").CheckAsync();
        await tab.Field("Known since (UTC)").FillAsync($"{today.AddDays(-3):O}");
        await tab.Button("Record the outcome").ClickAsync();
        await tab.SeesAsync($"Known since {today.AddDays(-3):O}.");

        await tab.FollowAsync("Settings");
        await Assertions.Expect(tab.Field("Days that an outcome can take")).ToHaveValueAsync("90");
        await tab.ChooseAsync("If nothing is reported by then", "");
        await tab.Button("Save").ClickAsync();

        await tab.SeesAsync("set the outcome at the horizon to 1");
    }
}
