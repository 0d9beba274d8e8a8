using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Replaying;

namespace Cutpoint.Pages.Charts;

/// <summary>Every chart of the report and the console.</summary>
internal static class Plots
{
    // A rate from fewer cases is a band from top to bottom, which only hides the others.
    private const int MinRowsToDraw = 10;

    private static readonly Scale ModelConfidence = new("Model's confidence (b)", Percent: true);

    public static Chart Regret(IReadOnlyList<LearnerResult> learners) => new(
        "Regret over time.",
        "Utility lost against the best rule in hindsight, with 95% bands. A line that flattens has finished learning.",
        new Scale("Decisions"),
        new Scale("Regret"),
        [.. learners.Select((result, index) => new Line(
            result.Learner, Pen.Number(index), [new Mark(0, 0), .. result.Curve.Select(point => new Mark(point.Decisions, point.Regret, point.Low, point.High))]))]);

    public static Chart Rates(Alignment alignment, double breakEven)
    {
        List<Line> lines = [.. alignment.Levels.Select((level, index) => new Line(
            level.Level, Pen.Number(index), [.. level.Rates.Where(point => point.Rows >= MinRowsToDraw).Select(point => new Mark(point.B, point.Rate, point.Low, point.High))], Dotted: true))];
        if (lines.Any(line => line.Points.Count > 0))
            lines.Add(new Line("break-even", Pen.Guide, [new Mark(0, breakEven), new Mark(1, breakEven)]));
        return new Chart(
            "How often the outcome was yes.",
            "A line per level of the person's confidence, with 95% bands. Acting pays above the break-even.",
            ModelConfidence, new Scale("Outcome rate, P(y = 1)", Percent: true), lines);
    }
}
