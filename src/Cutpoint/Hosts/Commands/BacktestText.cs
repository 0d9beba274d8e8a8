using Cutpoint.Core;
using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Judging;
using Cutpoint.Core.Planning;
using Cutpoint.Core.Replaying;
using Cutpoint.Features.Backtests;
using Spectre.Console;
using OutcomeValue = Cutpoint.Platform.Files.OutcomeValue;

namespace Cutpoint.Hosts.Commands;

/// <summary>A replay's report for a terminal. Cells are Text, not markup, so that users' names stay text.</summary>
internal static class BacktestText
{
    private const string WithoutH = "(without h)";

    public static void Print(BacktestReport report)
    {
        var console = AnsiConsole.Create(
            new AnsiConsoleSettings
            {
                Out = new AnsiConsoleOutput(Console.Out),
                Ansi = Console.IsOutputRedirected ? AnsiSupport.No : AnsiSupport.Detect,
            }
        );
        if (Console.IsOutputRedirected)
            console.Profile.Width = 200;

        Console.WriteLine($"{report.Scope()} The gain is over following the model alone.");
        Console.WriteLine(OutcomeValue.Sentence(report.OutcomeValues));
        if (report.FollowUp is { } followUp)
            Console.WriteLine(Slots.Plain(followUp.Sentence()));

        console.Write(
            Grid(
                [
                    "learner",
                    "gain per 1,000",
                    "95% interval",
                    "acted on",
                    "missed",
                    "false alarms",
                    "regret",
                    report.Stakes is null ? "mean utility" : "earned in all",
                ],
                report.Learners.Select(RowOf)
            )
        );
        if (report.ByDate is not null)
        {
            Console.WriteLine("Share of cases acted on:");
            console.Write(Months(report.ByMonth()));
        }

        if (report.Leader is { Groups.Count: > 0 } leader)
        {
            Console.WriteLine(
                $"By group, for {leader.Learner}. This is a screen for differences, not a finding of fairness:"
            );
            console.Write(
                Grid(
                    [
                        "group",
                        "cases",
                        "acted on",
                        "ratio",
                        "95% interval",
                        "sensitivity",
                        "specificity",
                        "rate far from the model's",
                        .. report.Stakes is null ? [] : (string[])["gain per 1,000"],
                    ],
                    leader.Groups.Select(RowOf)
                )
            );
        }

        Console.WriteLine("Thresholds learned from the whole file:");
        console.Write(Thresholds(report));
        if (report.ByBreakEven is { } table)
        {
            Console.WriteLine($"The thresholds of {report.Leader!.Learner}, by a case's own break-even:");
            console.Write(
                Grid(
                    ["level", .. table.BreakEvens.Select(breakEven => Figures.Percent(breakEven))],
                    table
                        .Rows(WithoutH)
                        .Select(row =>
                            row.Thresholds.Select(threshold => $"{threshold:0.###}").Prepend(row.Level).ToArray()
                        )
                )
            );
        }

        if (report.FixedRule is { } rule)
        {
            Console.WriteLine($"The thresholds of {report.Leader!.Learner}, held fixed:");
            console.Write(
                Grid(["scored", "cases", "gain per 1,000", "95% interval", "missed", "false alarms"], RowsOf(rule))
            );
        }

        if (report.Asking is { } choices)
        {
            Console.WriteLine("What asking is worth, cross-validated:");
            console.Write(
                Grid(["asked", "--ask-between", "gain per 1,000", "95% interval", "kept"], choices.Select(RowOf))
            );
        }
        if (report.Pilot is null)
            Console.WriteLine(report.AlignmentSummary());
        Console.WriteLine($"{report.Auc?.Sentence()} {report.Calibration.Sentence()}");
        if (report.Chance is { } chance)
            Console.WriteLine(chance.Sentence());
        Console.WriteLine(report.Verdict.Text);

        // Last, since that is what a terminal leaves in view.
        var brief = report.Verdict.Brief!;
        Console.WriteLine($"\n{brief.Advice}");
        foreach (var (name, template) in brief.Rows)
            Console.WriteLine($"  {name, -18}{Slots.Plain(template)}");
    }

    private static string[] RowOf(LearnerResult result) =>
        [
            result.Learner,
            Figures.Rounded(1000 * result.AgainstModel.Mean),
            $"{Figures.Rounded(1000 * result.AgainstModel.Low)} to {Figures.Rounded(1000 * result.AgainstModel.High)}",
            Share(result.Rates.ActedOn),
            $"{result.Confusion.FalseNegative:N0}",
            $"{result.Confusion.FalsePositive:N0}",
            $"{result.Regret:N1}",
            result.Earned is { } earned ? Figures.Rounded(earned) : $"{result.MeanUtility:N3}",
        ];

    private static IEnumerable<string[]> RowsOf(FixedRule rule)
    {
        static string[] Row(string name, Standing ours) =>
            [
                name,
                $"{ours.AgainstModel.Cases:N0}",
                Figures.Rounded(1000 * ours.AgainstModel.Mean!.Value),
                $"{Figures.Rounded(1000 * ours.AgainstModel.Low)} to {Figures.Rounded(1000 * ours.AgainstModel.High)}",
                $"{ours.Confusion?.FalseNegative:N0}",
                $"{ours.Confusion?.FalsePositive:N0}",
            ];

        yield return Row("in-sample", rule.InSample.Standings[0]);
        if (rule.OutOfTime is { } later)
            yield return Row("out of time, fitted on the earlier cases", later.Standings[0]);
    }

    private static string[] RowOf(GroupResult group) =>
        [
            $"{group.Group}: {group.Value}",
            $"{group.Cases:N0}",
            Share(group.Rates.ActedOn),
            group.Small ? "too few" : $"{group.ActionRatio?.Mean:0.00}",
            group.ActionRatio is { } ratio ? $"{ratio.Low:0.00} to {ratio.High:0.00}" : "",
            Share(group.Rates.Sensitivity),
            Share(group.Rates.Specificity),
            group.Calibration is { IsFarFromModel: true } far
                ? $"{Share(far.Rate)} against {Figures.Percent(far.MeanB, decimals: 1)}"
                : "",
            .. group.AgainstModel is { Mean: { } gain } ? [Figures.Rounded(1000 * gain)] : Array.Empty<string>(),
        ];

    private static string[] RowOf(AskingChoice choice) =>
        [
            Figures.Percent(choice.Share),
            string.Join(',', choice.AskBetween?.Select(end => $"{end:0.######}") ?? []),
            choice.Gain is { } gain ? Figures.Rounded(1000 * gain.Mean) : "not known",
            choice.Gain is var (_, low, high) ? $"{Figures.Rounded(1000 * low)} to {Figures.Rounded(1000 * high)}" : "",
            choice.Kept is { } kept ? $"{kept:0%}" : "",
        ];

    private static string Share(Estimate? rate) => rate is null ? "" : Figures.Percent(rate.Mean, decimals: 1);

    private static Table Months(IReadOnlyList<LearnerResult> learners)
    {
        string[] RowOf(MonthResult month, int index) =>
            [
                $"{month.Month:yyyy-MM}",
                $"{month.Cases:N0}",
                .. learners.Select(result => Figures.Percent(result.Months![index].Share)),
            ];

        return Grid(
            ["month", "cases", .. learners.Select(result => result.Learner)],
            learners[0].Months!.Select(RowOf)
        );
    }

    private static Table Thresholds(BacktestReport report)
    {
        var live = report.Learners.Where(result => result.Thresholds is not null).ToList();

        string[] RowOf(LevelAlignment level, Func<LearnerResult, double?> threshold) =>
            [level.Level, $"{level.Rows:N0}", level.Trend, .. live.Select(result => $"{threshold(result):0.######}")];
        var levels = report.Pilot is null ? report.Alignment.Levels : [];
        List<string[]> rows = [.. levels.Select((level, index) => RowOf(level, result => result.Thresholds![index]))];
        if (report.Alignment.WithoutH is { } withoutH)
            rows.Add(RowOf(withoutH with { Level = WithoutH }, result => result.WithoutH?.Threshold));
        return Grid(["level", "rows", "rate with b", .. live.Select(result => result.Learner)], rows);
    }

    private static Table Grid(string[] headings, IEnumerable<string[]> rows)
    {
        var table = new Table().Border(TableBorder.Rounded);
        foreach (var (index, heading) in headings.Index())
        {
            table.AddColumn(
                new TableColumn(new Text(heading)) { Alignment = index == 0 ? Justify.Left : Justify.Right }
            );
        }

        foreach (var row in rows)
            table.AddRow(row.Select(cell => new Text(cell)));
        return table;
    }
}
