using Cutpoint.Core;
using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Replaying;
using Cutpoint.Core.Timing;
using Cutpoint.Deployments;
using Cutpoint.Features.Policies;

namespace Cutpoint.Hosts.Pages.Charts;

/// <summary>Every chart of the report and the console.</summary>
internal static class Plots
{
    // A rate from fewer cases is a band from top to bottom, which only hides the others.
    public const int MinRowsToDraw = 10;

    private static readonly Mark Origin = new(0, 0);
    private static readonly Scale ModelConfidence = new("Model's confidence (b)", Percent: true);

    public static Chart Regret(IReadOnlyList<LearnerResult> learners)
    {
        static Line LineOf(LearnerResult result, int index)
        {
            var marks = result.Curve.Select(point => new Mark(point.Decisions, point.Regret, point.Low, point.High));
            return new Line(result.Learner, Pen.Number(index), [Origin, .. marks]);
        }

        return new Chart(
            "Regret over time.",
            $"Utility lost against the best rule in hindsight{(learners[0].Months is null ? ", with 95% bands" : "")}. "
                + "A line that flattens has finished learning.",
            X: new Scale("Decisions"),
            Y: new Scale("Regret"),
            [.. learners.Select(LineOf)]
        );
    }

    public static Chart Rule(IReadOnlyList<LevelView> learned, IReadOnlyList<LevelView>? pinned, double breakEven)
    {
        static Line LineOf(string name, Pen pen, IReadOnlyList<LevelView> levels) =>
            new(name, pen, [.. levels.Select((level, index) => new Mark(index, level.Threshold))], Dotted: true);

        List<Line> lines = [LineOf("learned so far", Pen.Number(0), learned)];
        if (pinned is not null)
            lines.Add(LineOf("pinned, in use", Pen.Number(1), pinned));
        lines.Add(Guide("the model alone", height: breakEven, from: -0.5, to: learned.Count - 0.5));
        return new Chart(
            "Thresholds by level.",
            "Act when the model's confidence is above the line.",
            X: new Scale("Person's confidence (h)", Names: [.. learned.Select(level => level.Level)]),
            Y: ModelConfidence,
            lines
        );
    }

    /// <summary>Each threshold holds until the next, so that nothing is drawn that never decided.</summary>
    /// <param name="now">Where the lines end.</param>
    public static Chart ThresholdsOverTime(IReadOnlyList<Snapshot> history, long now)
    {
        static double DayAt(long time) => (double)(time - Moment.StartOf(0)) / TimeSpan.MicrosecondsPerDay;

        Line LineOf(string name, int level)
        {
            List<Mark> marks = [];
            foreach (var past in history.All(past => past.Outcomes == 0) ? [] : history)
            {
                var day = Math.Max(DayAt(Math.Min(past.Time, now)), marks.LastOrDefault()?.X ?? 0);
                if (marks is [.., var last])
                    marks.Add(last with { X = day });
                marks.Add(new Mark(day, Millionths.ToDouble(past.Policy.Levels[level].Rule.Threshold)));
            }

            return new Line(
                name,
                Pen.Number(level),
                marks is [.., var end] ? [.. marks, end with { X = DayAt(now) }] : []
            );
        }

        return new Chart(
            "Thresholds over time.",
            "What had been learned at each date. An import is one step.",
            X: new Scale("Date (UTC)", Time: TimeUnit.Day),
            Y: new Scale("Threshold", Percent: true),
            [.. history[0].Settings.Levels.Names.Select(LineOf)]
        );
    }

    public static Chart Lead(Performance performance)
    {
        List<Line> lines = [];
        if (performance.LeadOverModel is [.., var last])
        {
            var marks = performance.LeadOverModel.Select(point => new Mark(point.Cases, point.Lead));
            lines.Add(new Line("Cutpoint", Pen.Number(0), [Origin, .. marks]));
            lines.Add(Guide("the model alone", height: 0, from: 0, to: last.Cases));
        }

        return new Chart(
            "Utility earned against the model alone.",
            "Above zero, the recommendations have done better.",
            X: new Scale("Decisions with an outcome"),
            Y: new Scale("Total lead"),
            lines
        );
    }

    public static Chart Rates(Alignment alignment, double breakEven)
    {
        static Line LineOf(LevelAlignment level, int index)
        {
            var marks = level
                .Rates.Where(point => point.Rows >= MinRowsToDraw)
                .Select(point => new Mark(point.B, point.Rate, point.Low, point.High));
            return new Line(level.Level, Pen.Number(index), [.. marks], Dotted: true);
        }

        List<Line> lines = [.. alignment.Levels.Select(LineOf)];
        if (lines.SelectMany(line => line.Points).Max(point => (double?)point.X) is { } highest)
            lines.Add(Guide("break-even", height: breakEven, from: 0, to: highest));
        return new Chart(
            "How often the outcome was yes.",
            "A line per level of the person's confidence, with 95% bands. Acting pays above the break-even.",
            X: ModelConfidence,
            Y: new Scale("Outcome rate, P(y = 1)", Percent: true),
            lines
        );
    }

    private static Line Guide(string name, double height, double from, double to) =>
        new(name, Pen.Guide, [new Mark(from, height), new Mark(to, height)]);
}
