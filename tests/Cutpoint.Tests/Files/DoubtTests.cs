using System.Diagnostics;
using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using static Cutpoint.Tests.Support.Replays;

namespace Cutpoint.Tests.Files;

/// <summary>Files whose h, rows or follow-up do not mean what they are read as.</summary>
public class DoubtTests(ITestOutputHelper output)
{
    private const string Survival = "--positive 1 --negative 0,2 --event 1 --horizon-days 365";

    private static readonly Dictionary<string, (Func<Study, string> File, string Options, string Code)> Kinds = new()
    {
        ["outcome made from h"] = (study => study.OutcomeMadeFromH(), "", "h_too_good"),
        ["h recorded afterwards"] = (study => study.HRecordedAfterwards(), "", "h_too_good"),
        ["h of noise"] = (study => study.HOfNoise(), "", "h_uninformative"),
        ["h in a call"] = (study => study.HInACall(), "", "call_confidence"),
        ["b of the label"] = (study => study.BOfTheLabel(), "", "call_confidence"),
        ["readers"] = (study => study.Readers(), "", "rows_not_cases"),
        ["repeats"] = (study => study.Repeats(), "", "rows_not_cases"),
        ["weights"] = (study => study.Weighted(), "", "rows_not_cases"),
        ["unfilled forms"] = (study => study.UnfilledForms(), "--horizon-days 30", "outcomes_undated"),
        ["only events at the end"] = (study => study.OnlyEventsAtTheEnd(), "--horizon-days 365", "open_cases_missing"),
        ["competing"] = (study => study.Registry(), Survival, "competing_events"),
    };

    public static TheoryData<string> Names => [.. Kinds.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public async Task A_spoiled_file_is_doubted_in_a_backtest_and_in_an_import(string kind)
    {
        var (file, options, code) = Kinds[kind];
        var query = string.Join('&', Split(options).Chunk(2).Select(option => $"{option[0][2..]}={option[1]}"));
        var caught = Enumerable.Range(41, 40).Count(seed => WarningsOf(file(new Study(seed)), query).Contains(code));
        var api = await Services.DeploymentAsync(
            Engine.Sqlite,
            new { horizonDays = Reading.OptionsOf(query).HorizonDays }
        );

        var imported = await api.UploadAsync($"history?{query}", file(new Study(1)));

        output.WriteLine($"{kind}: caught {caught} of 40");
        Assert.InRange(caught, 38, 40);
        Assert.Contains(code, Codes(imported.Json));
    }

    [Fact]
    public void Sound_files_are_seldom_doubted()
    {
        var codes = Kinds.Values.Select(kind => kind.Code).ToHashSet();
        List<string> doubts = [];
        for (var seed = 201; seed <= 300; seed++)
        {
            doubts.AddRange(WarningsOf(new Study(seed).Sound()).Where(codes.Contains));
            doubts.AddRange(WarningsOf(new Study(seed).SoundAndSafe()).Where(codes.Contains));
        }

        output.WriteLine($"sound: doubted {doubts.Count} of 200");
        Assert.True(doubts.Count <= 2, string.Join(' ', doubts));
    }

    [Theory]
    [InlineData("outcome made from h")]
    [InlineData("h recorded afterwards")]
    [InlineData("readers")]
    public async Task No_learner_is_chosen_on_a_doubted_file(string kind)
    {
        using var store = new Store(Engine.Sqlite);
        var run = await store.RunAsync(["replay", store.Write("cases.csv", Kinds[kind].File(new Study(1))), "--json"]);
        var result = JsonNode.Parse(run.Succeeded().Output);

        Assert.StartsWith("Check the file first.", (string)result["verdict"]["text"]);
        Assert.DoesNotContain("Choose", (string)result["verdict"]["text"]);
    }

    [Fact]
    public async Task Nor_is_a_pilot_advised_on_a_reversed_score()
    {
        using var store = new Store(Engine.Sqlite);
        var rows = RareWorlds.At(0.2).Sample(1000, seed: 1).Select(each => $"{1 - each.B:0.###},{(each.Y ? 1 : 0)}\n");
        var file = store.Write("cases.csv", $"b,y\n{string.Concat(rows)}");

        var run = await store.RunAsync("replay", file, "--h", "", "--json");

        var verdict = (string)JsonNode.Parse(run.Succeeded().Output)["verdict"]["text"];
        Assert.Matches("^Check the file first. [^.]* get rarer as the model's confidence rises", verdict);
    }

    [Theory]
    [InlineData("h in a call", "--h-call call=malignant")]
    [InlineData("b of the label", "--b-call label=1")]
    public async Task The_advice_on_a_call_gives_the_figures_of_the_plain_file(string kind, string option)
    {
        var file = Kinds[kind].File(new Study(2));
        var advice = (string)Warning(await BacktestAsync(file, ""), "call_confidence")["advice"];

        var followed = await BacktestAsync(file, option);

        Assert.Contains(option, advice);
        Assert.DoesNotContain("call_confidence", Codes(followed));
        Assert.Equal(
            (await BacktestAsync(new Study(2).Sound(), ""))["auc"].ToJsonString(),
            followed["auc"].ToJsonString()
        );
    }

    [Fact]
    public async Task The_advice_on_readers_names_their_case()
    {
        var file = new Study(3).Readers();

        var advice = (string)Warning(await BacktestAsync(file, ""), "rows_not_cases")["advice"];

        Assert.Contains("--subject image", advice);
        Assert.DoesNotContain("rows_not_cases", Codes(await BacktestAsync(file, "--subject image")));
    }

    [Fact]
    public void Rows_that_share_an_id_are_no_repeats_but_their_weights_are_still_doubted()
    {
        static string WithIds(string file) =>
            string.Join(
                '\n',
                file.Trim().Split('\n').Select((line, row) => $"{(row == 0 ? "id" : $"p{row / 2}")},{line}")
            );

        Assert.Contains("rows_not_cases", WarningsOf(WithIds(new Study(1).Weighted())));
        Assert.DoesNotContain("rows_not_cases", WarningsOf(new Study(3).Readers().Replace("image", "id")));
    }

    [Fact]
    public async Task A_last_stretch_of_events_is_no_drift() =>
        Assert.DoesNotContain(
            "drift",
            Codes(await BacktestAsync(new Study(4).OnlyEventsAtTheEnd(), "--horizon-days 365"))
        );

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public async Task The_risk_with_a_competing_event_is_that_of_the_survival_package_of_R(int seed)
    {
        using var store = new Store(Engine.Sqlite);
        var file = new Study(seed).Registry();
        const string Script = """
            d <- read.csv(commandArgs(TRUE)[1])
            days <- as.numeric(as.Date(d$outcome_at) - as.Date(d$decided_at))
            fit <- summary(survival::survfit(survival::Surv(days, factor(d$y)) ~ 1), times = 365)
            cat(sprintf("%.12f", fit$pstate[1, 2]))
            """;
        var run = await Command.RunAsync(
            new ProcessStartInfo(
                Needs.Program("Rscript"),
                [store.Write("fit.R", Script), store.Write("cases.csv", file)]
            )
        );
        var ofR = double.Parse(run.Succeeded().Output, CultureInfo.InvariantCulture);

        var competing = await BacktestAsync(file, $"{Survival} --competing 2");
        var censored = await BacktestAsync(file, Survival);

        output.WriteLine($"competing: {competing["followUp"]["rate"]["mean"]} against {ofR}");
        Assert.Equal(ofR, (double)competing["followUp"]["rate"]["mean"], 0.002);
        Assert.True((double)censored["followUp"]["rate"]["mean"] > ofR + 0.02);
        Assert.DoesNotContain("competing_events", Codes(competing));
    }

    [Fact]
    public async Task Days_of_follow_up_are_read_as_their_dates_and_the_refusal_names_the_option()
    {
        const string Options = "positive=1&negative=0,2&event=1&horizon-days=365";
        var inDays = new Study(5).Registry(inDays: true);

        var refusal = await Reading.RefusalAsync(inDays, $"{Options}&outcome-at=days");
        var read = await Reading.OfAsync(inDays, $"{Options}&follow-up-days=days");

        Assert.Contains("follow-up-days", refusal);
        Assert.Equal((await Reading.OfAsync(new Study(5).Registry(), Options)).Outcomes, read.Outcomes);
    }

    [Fact]
    public async Task The_date_of_an_event_may_be_the_only_outcome()
    {
        const string File = """
            h,b,decided_at,defaulted
            low,0.5,2020-01-01,2020-06-01
            low,0.5,2020-01-01,
            low,0.5,2020-01-01,2021-06-01
            low,0.5,2021-03-01,
            """;

        var read = await Reading.OfAsync(File, "y=&event=0&outcome-at=defaulted&horizon-days=365");

        Assert.Equal("011?", read.Outcomes);
    }

    [Fact]
    public async Task A_rating_is_not_taken_for_a_percentage()
    {
        var file =
            "h,b,y\n" + string.Concat(Enumerable.Range(0, 40).Select(row => $"low,{1 + (row % 10)},{row % 2}\n"));

        var refusal = await Reading.RefusalAsync(file);

        Assert.Contains("rating", refusal);
        Assert.DoesNotContain("percent", refusal);
    }

    [Fact]
    public async Task A_header_that_is_only_spelled_otherwise_is_offered() =>
        Assert.Matches(
            "decided-at.{1,3}Decided.{1,3}At",
            await Reading.RefusalAsync("h,b,y,Decided At\nlow,0.5,1,2024-01-05\n", "horizon-days=30")
        );

    [Fact]
    public async Task A_missing_column_of_calls_is_asked_for_with_its_value() =>
        Assert.Contains("NAME=VALUE", await Reading.RefusalAsync("h,b,y\n0.9,0.5,1\n", "h-call=call=yes"));

    [Fact]
    public async Task Spaces_and_accents_do_not_split_a_group()
    {
        string[] sites = ["S\u00E3o Paulo", "Sa\u0303o Paulo", "S\u00E3o\u00A0Paulo", "Lyon"];
        var file =
            "h,b,y,site\n"
            + string.Concat(
                Enumerable.Range(0, 200).Select(row => $"low,0.{1 + (row % 9)},{row % 3 % 2},{sites[row % 4]}\n")
            );

        var result = await BacktestAsync(file, "--groups site");

        Assert.Single(Regex.Matches(result.ToJsonString(), "\"[^\"]*Paulo\"").Select(match => match.Value).Distinct());
    }

    private static string[] Split(string options) => options.Split(' ', StringSplitOptions.RemoveEmptyEntries);

    private static async Task<JsonNode> BacktestAsync(string file, string options) =>
        await ReplayAsync(file, Split(options));

    private static List<string> Codes(JsonNode result) =>
        [.. result["warnings"].AsArray().Select(warning => (string)warning["code"])];

    private static JsonNode Warning(JsonNode result, string code) =>
        result["warnings"].AsArray().Single(warning => (string)warning["code"] == code);
}
