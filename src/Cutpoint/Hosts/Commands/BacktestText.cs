using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Replaying;
using Cutpoint.Features.Backtests;
using Spectre.Console;
using OutcomeValue = Cutpoint.Platform.Files.OutcomeValue;

namespace Cutpoint.Hosts.Commands;

/// <summary>A replay's report for a terminal. Cells are Text, not markup, so that users' names stay text.</summary>
internal static class BacktestText
{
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

        Console.WriteLine(report.Scope());
        Console.WriteLine(OutcomeValue.Sentence(report.OutcomeValues));
        if (report.ByDate is null)
        {
            console.Write(
                Grid(["learner", "regret", "95% band", "worst run", "mean utility"], report.Learners.Select(RegretRow))
            );
        }
        else
        {
            console.Write(Grid(["learner", "regret", "mean utility"], report.Learners.Select(OneRunRow)));
            Console.WriteLine("Share of cases acted on:");
            console.Write(Months(report.ByMonth()));
        }
        Console.WriteLine("Thresholds learned from the whole file:");
        console.Write(Thresholds(report));
        Console.WriteLine(report.AlignmentSummary());
        Console.WriteLine();
        Console.WriteLine(report.Verdict.Text);
    }

    private static string[] RegretRow(LearnerResult result) =>
        [
            result.Learner,
            $"{result.Regret:N1}",
            $"{result.RegretLow:N1} to {result.RegretHigh:N1}",
            $"{result.WorstRegret:N1}",
            $"{result.MeanUtility:N3}",
        ];

    private static string[] OneRunRow(LearnerResult result) =>
        [result.Learner, $"{result.Regret:N1}", $"{result.MeanUtility:N3}"];

    private static Table Months(IReadOnlyList<LearnerResult> learners)
    {
        string[] RowOf(MonthResult month, int index) =>
            [
                $"{month.Month:yyyy-MM}",
                $"{month.Cases:N0}",
                .. learners.Select(result => $"{result.Months![index].Share:0%}"),
            ];

        return Grid(
            ["month", "cases", .. learners.Select(result => result.Learner)],
            learners[0].Months!.Select(RowOf)
        );
    }

    private static Table Thresholds(BacktestReport report)
    {
        var live = report.Learners.Where(result => result.Thresholds is not null).ToList();

        string[] RowOf(LevelAlignment level, int index) =>
            [
                level.Level,
                $"{level.Rows:N0}",
                level.Trend,
                .. live.Select(result => $"{result.Thresholds![index]:0.######}"),
            ];

        return Grid(
            ["level", "rows", "rate with b", .. live.Select(result => result.Learner)],
            report.Alignment.Levels.Select(RowOf)
        );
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
