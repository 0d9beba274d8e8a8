using System.Text.RegularExpressions;

namespace Cutpoint.Tests.Pages;

/// <summary>The common way through the console, by a person who never opens "More".</summary>
public partial class FewQuestionsTests
{
    [Theory]
    [InlineData("clinical_survival.csv", "clinic", null, 1)]
    [InlineData("clinical_dated.csv", "clinic", "180", 2)]
    [InlineData("lending_repayment.csv", "lender", null, 2)]
    [InlineData("lending_dated.csv", "lender", "2010", 3)]
    [InlineData("lending_stakes.csv", "lender", "2010", 3)]
    public async Task A_real_file_gets_its_verdict_after_a_few_answers(
        string file,
        string team,
        string horizon,
        int questions
    )
    {
        var path = Needs.DataFile(file);
        using var store = new Store(Engine.Sqlite);
        await using var service = await store.HostAsync();
        await using var tab = await UploadAsync(service, path, team);

        await AsksAsync(tab, questions);
        if (team == "lender")
            await tab.HoldsAsync("Levels of the person's confidence", "G,F,E,D,C,B,A");
        if (horizon is not null)
            await tab.Field("Days that an outcome can take").FillAsync(horizon);
        await tab.AuditAsync($"questions-{file}");
        await tab.Button("Run the backtest").ClickAsync();

        await HasBriefVerdictAsync(tab);
        await tab.AuditAsync($"verdict-{file}");
    }

    [Fact]
    public async Task An_export_with_its_own_names_scale_and_statuses_needs_five_answers_and_the_command_agrees()
    {
        var rows = RareWorlds
            .At(0.7)
            .Sample(1500, seed: 1)
            .Select(
                (each, row) =>
                    $"L{row},{"DCBA"[(int)(each.H * 3.99)]},{100 * (1 - each.B):0.0},{(each.Y ? "paid" : "charged off")},north"
            );
        using var store = new Store(Engine.Sqlite);
        var path = store.Write("book.csv", string.Join('\n', rows.Prepend("Loan ID,Grade,PD,Status,Branch")));
        await using var service = await store.HostAsync();
        await using var tab = await UploadAsync(service, path, "lender");

        await AsksAsync(tab, questions: 4);
        Assert.Equal(
            ["The case's id", "The person's confidence", "The model's confidence", "The outcome", "Nothing"],
            await tab.Page.Locator("[data-label='Taken for']").AllInnerTextsAsync()
        );
        await tab.AuditAsync("questions-export");
        await tab.ChooseAsync("The model's scale", "percent");
        await tab.Field("The model gives the chance of “Defaulted”").CheckAsync();
        await tab.Field("Values that mean “Repaid”").FillAsync("paid");
        await tab.Page.Keyboard.PressAsync("Enter");

        var verdict = await HasBriefVerdictAsync(tab);
        var options =
            "--h Grade --b PD --y Status --percent b --complement b --positive paid --levels D,C,B,A --utility 1,-4,0,0 --feedback selective";
        var printed = (await store.RunAsync(["replay", path, .. options.Split(' ')])).Succeeded().Output.Split("\n\n")[
            ^1
        ];
        Assert.Equal(
            Number().Matches(printed.Replace("outcome 1", "").Replace("outcome 0", "")).Select(each => each.Value),
            Number().Matches(verdict).Select(each => each.Value)
        );
        Assert.Equal(printed.Split(':')[0], verdict.Split(':')[0]);
    }

    [Fact]
    public async Task A_question_comes_forward_when_a_warning_calls_for_it()
    {
        using var store = new Store(Engine.Sqlite);
        await using var service = await store.HostAsync();
        await using var tab = await UploadAsync(service, store.Write("readers.csv", new Study(2).HInACall()), "clinic");

        await AsksAsync(tab, questions: 1);
        await tab.Button("Run the backtest").ClickAsync();
        await tab.SeesAsync("Check the file first");
        await tab.FollowAsync("Run it again with other choices");

        await AsksAsync(tab, questions: 2);
        await Microsoft.Playwright.Assertions.Expect(tab.Field("The person's call")).ToBeVisibleAsync();
    }

    [Fact]
    public async Task Settings_show_what_is_set_confirm_a_change_and_name_no_field_of_the_api()
    {
        var api = await Services.DeploymentAsync(Engine.Sqlite, new { showShare = 0.5 });
        await using var tab = await Tab.OpenAsync(api.Service, $"/console{api.Path}/settings", opensMore: false);

        await AsksAsync(tab, questions: 4);
        await tab.AuditAsync("settings-short");
        await tab.Field("Days that an outcome can take").FillAsync("30");
        await tab.Button("Save").ClickAsync();
        await tab.SeesAsync("The settings are saved.");
        await tab.Page.ReloadAsync();
        Assert.DoesNotContain("are saved", await tab.Page.InnerTextAsync("main"));

        (string Name, string Value, string Says)[] mistakes =
        [
            ("horizon", "99999", "The horizon cannot be 99999 days"),
            ("retentionDays", "5", "The days after which cases are erased cannot be 5"),
            ("truePositive", "-9", "the worth of acting rightly"),
            ("falseNegative", "lots", "The marked field cannot be 'lots'"),
            ("learnFrom", "2999-01-01", "The first day to learn from is 2999-01-01"),
            ("exploreMaxLoss", "-1", "The most that an explored case may lose cannot be -1"),
        ];
        foreach (var (name, value, says) in mistakes)
        {
            await tab.Page.GotoAsync($"/console{api.Path}/settings");
            await tab.Page.GetByText("More", new() { Exact = true }).ClickAsync();
            await tab.Page.FillAsync($"[name={name}]", value);
            await tab.Button("Save").ClickAsync();
            await tab.SeesAsync(says);
            Assert.DoesNotMatch("[a-z][A-Z]", await tab.Page.InnerTextAsync(".error"));
            Assert.True(await tab.Page.Locator($"[name={name}]").IsVisibleAsync());
        }
    }

    private static async Task<Tab> UploadAsync(Listener service, string path, string team)
    {
        var tab = await Tab.OpenAsync(service, "/console/backtests", opensMore: false);
        await tab.Field("A file of past cases").SetInputFilesAsync(path);
        await tab.ChooseAsync("Start from what suits", team);
        await tab.Button("Upload").ClickAsync();
        await tab.SeesAsync("Taken for");
        return tab;
    }

    /// <param name="questions">A backtest's upload has asked one more.</param>
    private static Task AsksAsync(Tab tab, int questions) =>
        Microsoft.Playwright.Assertions.Expect(tab.Page.Locator(".question:visible")).ToHaveCountAsync(questions);

    private static async Task<string> HasBriefVerdictAsync(Tab tab)
    {
        await tab.SeesAsync("How sure that is");
        Assert.Matches(@"^[^.\d]+\.$", await tab.Page.InnerTextAsync(".verdict .answer"));
        Assert.DoesNotMatch("MAE|EAE|[Rr]egret|in-sample", await tab.Page.InnerTextAsync("main"));
        Assert.DoesNotMatch("adaptive|pooled|monotone", await tab.Page.InnerTextAsync(".verdict"));
        return await tab.Page.InnerTextAsync(".verdict");
    }

    [GeneratedRegex(@"-?\d+(?:[,.]\d+)*")]
    private static partial Regex Number();
}
