using Cutpoint.Core.Replaying;

namespace Cutpoint.Tests.Pages;

/// <summary>
/// A deployment's life without a terminal. It uses the real dated files where they are, and made-up ones otherwise.
/// </summary>
public class JourneyTests
{
    private const int HeldBack = 40;

    [Theory]
    [InlineData("clinic", false)]
    [InlineData("clinic", true)]
    [InlineData("lender", false)]
    [InlineData("lender", true)]
    public async Task A_dated_file_becomes_an_approved_rule_takes_outcomes_and_is_reported_on(
        string team,
        bool byIssuer
    )
    {
        using var store = new Store(byIssuer ? Engine.Postgres : Engine.Sqlite);
        await using var issuer = new MockProvider();
        await using var service = await store.HostAsync(byIssuer ? issuer.SettingsForPeople : []);
        await using var tab = await Tab.OpenAsync(service, issuer: issuer.Url);
        var (history, outcomes) = FilesOf(team);
        var isLender = team == "lender";

        // The pages are the same whoever has signed in.
        Task AuditAsync(string page) => byIssuer ? Task.CompletedTask : tab.AuditAsync($"{team}-{page}");
        var keys = byIssuer
            ? null
            : new Dictionary<string, string>
            {
                ["lead"] = await MakeKeyAsync(tab, "lead"),
                ["reviewer"] = await MakeKeyAsync(tab, "reviewer"),
            };
        await AuditAsync("keys");
        await SignInAsync(tab, "lead", keys, issuer);

        await tab.FollowAsync("Backtests");
        await tab.Field("A file of past cases").SetInputFilesAsync(store.Write("history.csv", history));
        await tab.ChooseAsync("Start from what suits", team);
        await tab.Button("Upload").ClickAsync();
        await tab.SeesAsync("numbers from");
        await tab.Field("Levels of the person's confidence").FillAsync(isLender ? "G,F,E,D,C,B,A" : "");
        await tab.Field("Groups to report by").FillAsync(isLender ? "term" : "sex");
        await tab.Field("Days that an outcome can take").FillAsync(isLender ? "2010" : "180");
        await AuditAsync("columns");
        await tab.Button("Run the backtest").ClickAsync();
        await tab.SeesAsync("How each way of deciding did");
        await AuditAsync("backtest");
        Assert.Contains("history.csv", await tab.DownloadAsync("Download the validation report"));

        await tab.Field("Name").FillAsync("live");
        await tab.Field("The model and its version").FillAsync("Scorecard 7");
        await tab.Field("Follow the model until two people have approved a rule").CheckAsync();
        if (isLender)
        {
            await tab.Button("Start the deployment").ClickAsync();
            await tab.SeesAsync("Say whether Cutpoint may explore");
            await tab.Field("Yes, within the cap below").CheckAsync();
        }

        await tab.Button("Start the deployment").ClickAsync();
        await tab.SeesAsync(
            isLender
                ? "When the grade is A, grant if the model says more than 80%"
                : "treat if the model says more than 25%"
        );
        await AuditAsync("overview");
        await tab.FollowAsync("What has been learned differs from the pinned rule: review it");
        await tab.SeesAsync("would get other advice");
        await tab.Field("Reason").FillAsync("The backtest supports it");
        await AuditAsync("compare");
        await tab.Button("Propose version 1").ClickAsync();
        await tab.SeesAsync("another admin must approve it");
        Assert.Equal(0, await tab.Button("Approve").CountAsync());

        await SignInAsync(tab, "reviewer", keys, issuer);
        await tab.SeesAsync("A proposal waits for approval");
        await tab.FollowAsync("live");
        await tab.SeesAsync("What needs me?");
        await tab.FollowAsync("A proposal waits for approval");
        await tab.SeesAsync("lead proposed to pin version 1");
        await tab.SeesAsync("The proposed rule, out of time");
        await tab.SeesAsync("The backtest that it started from");
        await AuditAsync("proposal");
        await tab.Button("Approve the proposal").ClickAsync();
        await tab.SeesAsync("Version 1 is pinned");

        await tab.FollowAsync("Files");
        await tab.Field("The file").SetInputFilesAsync(store.Write("outcomes.csv", outcomes));
        await tab.Button("Upload").ClickAsync();
        await tab.Button("Preview").ClickAsync();
        await tab.Button("Import the file").ClickAsync();
        await tab.SeesAsync($"Imported: {HeldBack} rows, {HeldBack} outcomes learned");

        await tab.FollowAsync("Log");
        await tab.SeesAsync("Approved and pinned version 1. Reason: “The backtest supports it”");
        await tab.SeesAsync("by reviewer (");
        await tab.SeesAsync($"Took outcomes from “outcomes.csv”: {HeldBack} rows");
        await AuditAsync("log");
        await tab.FollowAsync("Evidence");
        await tab.SeesAsync("By group");
        await AuditAsync("evidence");
        var report = await tab.DownloadAsync("Download the validation report");
        Assert.All(
            ["Version 1 is pinned", "approved by reviewer", "Scorecard 7", isLender ? "Defaulted" : "Needed treatment"],
            part => Assert.Contains(part, report)
        );
    }

    [Fact]
    public async Task A_person_has_the_roles_and_deployments_of_their_token_and_no_more()
    {
        using var store = new Store(Engine.Sqlite);
        await using var issuer = new MockProvider();
        await using var service = await store.HostAsync([.. issuer.SettingsForPeople, "--Cutpoint:PathBase=/cutpoint"]);
        await using var tab = await Tab.OpenAsync(service, "/cutpoint/", issuer.Url);
        async Task SignInAsync(string claims, string access = null)
        {
            issuer.Person = (claims, access);
            await tab.Page.GotoAsync("/cutpoint/console/sign-in");
            await tab.FollowAsync("Sign in as yourself");
        }

        await tab.AuditAsync("sign-in-issuer");
        issuer.IsAway = true;
        await SignInAsync("{}");
        await tab.SeesAsync("The issuer cannot be reached");
        issuer.IsAway = false;
        await SignInAsync("""{"roles":["billing"]}""");
        await tab.SeesAsync("has given you no role");
        await SignInAsync("{}", access: """{"roles":["admin"],"sub":"someone else"}""");
        await tab.SeesAsync("has given you no role");
        await SignInAsync("""{"roles":["admin"],"aud":"another client"}""");
        await tab.SeesAsync("Signing in did not work");

        await SignInAsync("{}", access: """{"roles":["reader"],"deployment":"other"}""");
        await tab.SeesAsync("There is no deployment that you may see");
        Assert.Equal(403, (await tab.Page.GotoAsync("/cutpoint/console/deployments/default")).Status);
        Assert.Equal(403, (await tab.Page.GotoAsync("/cutpoint/console/keys")).Status);
        Assert.Equal(401, (await tab.Page.GotoAsync("/cutpoint/deployments")).Status);
    }

    private static async Task<string> MakeKeyAsync(Tab tab, string label)
    {
        await tab.FollowAsync("Keys");
        await tab.Field("Whose it is").FillAsync(label);
        await tab.Field("Admin: does everything").CheckAsync();
        await tab.Button("Make the key").ClickAsync();
        return await tab.Page.InnerTextAsync("#new-key");
    }

    private static async Task SignInAsync(Tab tab, string who, Dictionary<string, string> keys, MockProvider issuer)
    {
        if (await tab.Button("Sign out").CountAsync() > 0)
            await tab.Button("Sign out").ClickAsync();
        if (keys is null)
        {
            issuer.Person = ($$"""{"sub":"subject-of-{{who}}", "name":"{{who}}", "roles":["admin"]}""", null);
            await tab.FollowAsync("Sign in as yourself");
        }
        else
        {
            await tab.Field("Your key").FillAsync(keys[who]);
            await tab.Button("Sign in").ClickAsync();
        }
    }

    /// <summary>The history without its last few outcomes, and a file of those.</summary>
    private static (string History, string Outcomes) FilesOf(string team)
    {
        var real = Needs.DataFileIfAny(team == "lender" ? "lending_dated.csv" : "clinical_dated.csv");
        var rows = (real is null ? MadeUp(team) : File.ReadAllText(real))
            .TrimEnd()
            .Split('\n')
            .Select(line => line.TrimEnd().Split(','))
            .ToList();
        var outcomes = rows.TakeLast(HeldBack)
            .Select(row => $"{row[0]},{row[3]},{row[5]}")
            .Prepend("id,y,outcome_at")
            .ToList();
        foreach (var row in rows.TakeLast(HeldBack))
            row[3] = "";
        return (string.Join('\n', rows.Select(row => string.Join(',', row))), string.Join('\n', outcomes));
    }

    private static string MadeUp(string team)
    {
        var book = Worlds.Steady[0].SampleByDate(rows: 3000, seed: 1);
        var lines = Csv.Dated(
                team == "lender" ? new DatedDataset(Core.Levels.Create(["D", "C", "B", "A"], null), book.Cases) : book
            )
            .TrimEnd()
            .Split('\n');
        return string.Join(
            '\n',
            lines.Select(
                (line, index) => line + (index == 0 ? ",sex,term" : $",{"FM"[index % 2]},{36 + (24 * (index % 2))}")
            )
        );
    }
}
