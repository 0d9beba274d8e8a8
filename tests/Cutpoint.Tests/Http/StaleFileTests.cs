using System.Text;
using Cutpoint.Core;
using Cutpoint.Core.Learning;
using Cutpoint.Deployments;

namespace Cutpoint.Tests.Http;

/// <summary>A lender's book reaches Cutpoint some weeks after its export. Its best threshold is 0.8 throughout.</summary>
public class StaleFileTests
{
    private const int Term = 180;

    private static readonly object Costs = new
    {
        truePositive = 1,
        falsePositive = -4,
        falseNegative = 0,
        trueNegative = 0,
    };

    [Theory]
    [InlineData(0, null, "full", null)]
    [InlineData(30, null, "full", "Their outcomes of 1 seem not to be reported yet")]
    [InlineData(30, null, "selective", "Their outcomes of 1 seem not to be reported yet")]
    [InlineData(0, 1, "full", null)]
    [InlineData(100, 1, "full", "more outcomes of 0 were to be expected")]
    public async Task The_missing_outcomes_are_named_and_are_not_taken_for_drift(
        int daysOld,
        int? outcomeAtHorizon,
        string feedback,
        string message
    )
    {
        var api = await Services.DeploymentAsync(
            Engine.Sqlite,
            new
            {
                horizonDays = Term,
                outcomeAtHorizon,
                feedback,
                utility = Costs,
            }
        );

        var imported = (await api.UploadAsync("history", Book(daysOld, feedback == "selective"))).Is(200);

        foreach (var reply in new[] { imported, (await api.GetAsync($"{api.Path}/report")).Is(200) })
        {
            var warnings = reply["warnings"].AsArray();
            Assert.Equal(message is null ? [] : ["outcomes_uneven"], warnings.Select(each => (string)each["code"]));
            Assert.All(warnings, each => Assert.Contains(message, (string)each["message"]));
        }

        Assert.Null((await api.PolicyAsync())["adaptation"]["movedSince"]);
        Assert.All(await api.ThresholdsAsync(), threshold => Assert.InRange(threshold, 0.77, 0.83));
    }

    [Theory]
    [InlineData(null)]
    [InlineData(1)]
    public async Task A_tape_that_calls_every_open_loan_good_is_warned_of_from_its_preview_until_it_is_undone(
        int? outcomeAtHorizon
    )
    {
        var api = await Services.DeploymentAsync(Engine.Sqlite, new { horizonDays = Term, outcomeAtHorizon });
        var book = Book(daysOld: 0, isSelective: false);
        (await api.UploadAsync("history", book)).Is(200);
        var open = book.Split('\n').Where(row => row.EndsWith(',')).Select(row => $"{row.Split(',')[0]},1\n");

        const string Warning = "young cases got the outcome 1 in under 180 days";

        var preview = await api.UploadAsync("outcomes?dry-run=true", $"id,y\n{string.Concat(open)}");
        var tape = (await api.UploadAsync("outcomes", $"id,y\n{string.Concat(open)}")).Is(200);

        Assert.Contains(Warning, preview.Text);
        Assert.Contains(Warning, (await api.GetAsync($"{api.Path}/report")).Text);

        (await api.SendAsync("DELETE", $"{api.Path}/imports/{tape["policyVersion"]}")).Is(200);

        Assert.Empty(await api.WarningsAsync());
    }

    [Fact]
    public async Task A_file_of_a_months_true_outcomes_gets_no_warning()
    {
        var api = await Services.DeploymentAsync(Engine.Sqlite, new { horizonDays = Term });
        var book = Book(daysOld: 0, isSelective: false).Split('\n', StringSplitOptions.RemoveEmptyEntries);
        var monthAgo = $"{DateTime.UtcNow.AddDays(-30):yyyy-MM-dd}";
        bool IsNew(string row) => row != book[0] && string.CompareOrdinal(row.Split(',')[6], monthAgo) > 0;
        string AsOpen(string[] cells) => $"{string.Join(',', cells[..4])},,{cells[5]},";
        (
            await api.UploadAsync(
                "history",
                string.Join('\n', book.Select(row => IsNew(row) ? AsOpen(row.Split(',')) : row))
            )
        ).Is(200);

        var reply = await api.UploadAsync("outcomes", string.Join('\n', book.Where(IsNew).Prepend(book[0])));

        Assert.InRange((int)reply["learned"], 1500, 2100);
        Assert.Empty(reply["warnings"].AsArray());
    }

    [Fact]
    public async Task Defaults_that_are_dated_by_their_month_end_run_leave_the_rule_alone()
    {
        var api = await Services.DeploymentAsync(
            Engine.Sqlite,
            new
            {
                horizonDays = Term + 30,
                outcomeAtHorizon = 1,
                utility = Costs,
            }
        );

        (await api.UploadAsync("history", Book(daysOld: 2, isSelective: false, every: 30))).Is(200);

        Assert.Null((await api.PolicyAsync())["adaptation"]["movedSince"]);
        Assert.All(await api.ThresholdsAsync(), threshold => Assert.InRange(threshold, 0.785, 0.815));
    }

    [Theory]
    [InlineData(""","unacted":[738000,3]""", 3)]
    [InlineData(""","unacted":[]""", 0)]
    [InlineData("", 4)]
    public void In_a_log_that_does_not_count_the_refused_cases_none_is_overdue(string field, int unacted)
    {
        // One mature day has ten cases, of which six have an outcome.
        var json = $$"""{"day":738400,"cohorts":[738000,40,10,8000000,0,1,5]{{field}}}""";
        var settings = new LearnerSettings(LearnerKind.Adaptive, Utility.Default, FeedbackMode.Selective)
        {
            Horizon = new(Term),
        };

        Assert.Equal(unacted, CensusDetail.FromJson(json).ToCensus(settings, stamp: 0).Days[738_000].Unacted);
    }

    /// <param name="isSelective">The riskiest loans were declined, and more of them of late.</param>
    /// <param name="every">Outcomes are dated by a run every so many days, the last on the day of the export.</param>
    private static string Book(int daysOld, bool isSelective, int every = 1)
    {
        var random = new Random(1);
        var exported = DateOnly.FromDateTime(DateTime.UtcNow).AddDays(-daysOld);
        var csv = new StringBuilder("id,h,b,action,y,decided_at,outcome_at\n");
        for (var loan = 0; loan < 30_000; loan++)
        {
            var age = 500 - (loan / 60);
            var b = 0.6 + (0.39 * random.NextDouble());
            var y = random.NextDouble() < b ? 1 : 0;
            var delay = y == 1 ? Term : (int)(Term * Math.Pow(random.NextDouble(), 2));
            var isGranted = !isSelective || b > (age > 250 ? 0.62 : 0.7);
            var known = exported.AddDays(-((age - delay) / every * every));
            var outcome =
                isGranted && delay <= age
                    ? $"{y},{exported.AddDays(-age):O},{known:O}"
                    : $",{exported.AddDays(-age):O},";
            csv.AppendLine(
                $"L{loan},{b - (0.2 * random.NextDouble()):0.00},{b:0.0000},{(isGranted ? 1 : 0)},{outcome}"
            );
        }

        return csv.ToString();
    }
}
