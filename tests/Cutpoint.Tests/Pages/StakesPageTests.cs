using static Microsoft.Playwright.Assertions;

namespace Cutpoint.Tests.Pages;

public class StakesPageTests
{
    [Fact]
    public async Task A_book_with_its_money_becomes_a_deployment_that_decides_and_reports_in_it()
    {
        using var store = new Store(Engine.Sqlite);
        await using var service = await store.HostAsync();
        await using var tab = await Tab.OpenAsync(service);
        var loans = Loan.Book(2000, seed: 1);

        await tab.FollowAsync("Backtests");
        await tab.Field("A file of past cases").SetInputFilesAsync(store.Write("book.csv", Loan.File(loans)));
        await tab.ChooseAsync("Start from what suits", "lender");
        await tab.Button("Upload").ClickAsync();
        await tab.ChooseAsync("What “Grant” wins if “Repaid”", "interest");
        await tab.ChooseAsync("What “Grant” costs if “Defaulted”", "at_risk");
        await tab.ChooseAsync("What “Grant” really brought", "cash");
        await tab.Field("Days that an outcome can take").FillAsync("0");
        await tab.AuditAsync("stakes-columns");
        await tab.Button("Run the backtest").ClickAsync();
        await tab.SeesAsync($"{loans.Where(loan => loan.ModelGrants).Sum(loan => loan.Value):N0} for the model");
        await tab.SeesAsync("by break-even");
        await tab.SeesAsync("Calibration of the learned chance");
        await tab.AuditAsync("stakes-backtest");

        await tab.Field("Name").FillAsync("loans");
        await tab.Field("Yes, within the cap below").CheckAsync();
        await tab.Button("Start the deployment").ClickAsync();
        await tab.SeesAsync("The table below has the others");
        await tab.AuditAsync("stakes-overview");
        await tab.FollowAsync("Evidence");
        await tab.SeesAsync("Each case counts at its own stakes");
        await tab.AuditAsync("stakes-evidence");
        Assert.Contains("by break-even", await tab.DownloadAsync("Download the validation report"));

        await tab.FollowAsync("Settings");
        await tab.Field("Never explore a case that could lose more than").FillAsync("9000");
        await tab.Page.Keyboard.PressAsync("Enter");
        await Eventually.TrueAsync(
            async () => (decimal?)(await new Api(service).GetAsync("/deployments/loans"))["exploreMaxLoss"] == 9000,
            "the cap is saved"
        );
    }

    [Fact]
    public async Task A_link_shows_the_stakes_and_the_chance_only_after_h_and_the_case_takes_a_value()
    {
        var api = await Services.DeploymentAsync(
            Engine.Sqlite,
            new
            {
                startFrom = "lender",
                horizonDays = 0,
                explorationRate = 0,
            }
        );
        var asked = new
        {
            deployment = api.Name,
            id = "a",
            b = 0.77,
            stakes = new { gain = 941, loss = 2250 },
        };
        var link = (string)(await api.SendAsync("POST", "/case-links", asked)).Is(200)["url"];
        await using var tab = await Tab.OpenAsync(api.Service, link);

        await Expect(tab.Page.Locator("body")).Not.ToContainTextAsync("77%");
        await tab.Button("very high").ClickAsync();
        await tab.SeesAsync("Recommended: Grant");
        await tab.SeesAsync("it pays above a chance of 70.5%");
        await tab.SeesAsync("The chance given both");
        await tab.AuditAsync("stakes-advice");

        await tab.Page.GotoAsync($"/console{api.Path}/case?id=a");
        await tab.Field("Defaulted").CheckAsync();
        await tab.Page.Locator("[name=value]").FillAsync("-1200,5");
        await tab.Button("Record the outcome").ClickAsync();
        await tab.SeesAsync("brought -1,200.5");
        await tab.AuditAsync("stakes-case");
    }
}
