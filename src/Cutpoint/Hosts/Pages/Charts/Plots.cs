using Cutpoint.Core;
using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Judging;
using Cutpoint.Core.Replaying;
using Cutpoint.Core.Timing;
using Cutpoint.Deployments;
using Cutpoint.Features.Policies;
using Cutpoint.Hosts.Pages.Wording;

namespace Cutpoint.Hosts.Pages.Charts;

/// <summary>Every chart of the report and the console.</summary>
internal static class Plots
{
    // A rate from fewer cases is a band from top to bottom, which only hides the others.
    public const int MinRowsToDraw = 10;

    private const double FarOff = 1.5;

    /// <summary>More lines than this cannot be told apart.</summary>
    private const int MaxLevelLines = 7;

    /// <summary>A decision curve reaches so many times as far from 0 or 1 as its break-even, if that is close to either.</summary>
    private const double CurveReach = 4.01;

    private static readonly Mark Origin = new(0, 0);
    private static readonly Scale ModelConfidence = new("The model's confidence", Percent: true);

    public static Chart Regret(IReadOnlyList<LearnerResult> learners, Say say)
    {
        // A baseline that is far worse would press the learners and the model against the axis.
        var learned = learners
            .Where(result => result.Thresholds is not null || result.Learner == SimpleRules.Model)
            .SelectMany(result => result.Curve)
            .Max(point => (double?)point.High);
        var top = learned > 0 ? FarOff * learned.Value : double.MaxValue;

        Line LineOf(LearnerResult result, int index)
        {
            var marks = result.Curve.Select(point => new Mark(point.Decisions, point.Regret, point.Low, point.High));
            return new Line(say.Way(result.Learner), Pen.Number(index), [Origin, .. marks]).Within(
                double.MinValue,
                top
            );
        }

        return new Chart(
            "Regret over time.",
            "What was lost against the best rule in hindsight. A line that flattens has finished learning."
                + (learners[0].Months is null ? " The bands are for the luck of the order alone." : ""),
            X: new Scale("Decisions"),
            Y: new Scale($"Regret{say.InUnit}"),
            [.. learners.Select(LineOf)]
        );
    }

    /// <param name="other">A rule to show beside the one in use, with its name.</param>
    public static Chart Rule(PinnedView inUse, (string Name, IReadOnlyList<LevelView> Levels)? other, Say say)
    {
        static Line LineOf(string name, Pen pen, IReadOnlyList<LevelView> levels) =>
            new(name, pen, [.. levels.Select((level, index) => new Mark(index, level.Threshold))], Dotted: true);

        List<string> names = [.. inUse.Levels.Select(level => level.Level!)];
        List<Line> lines = [LineOf("in use", Pen.Number(0), inUse.Levels)];
        if (other is var (name, levels))
            lines.Add(LineOf(name, Pen.Number(1), levels));
        if (inUse.WithoutH is { Threshold: var withoutH })
        {
            lines.Add(
                new Line(
                    "without an answer",
                    Pen.Number(2),
                    [new Mark(-0.5, withoutH), new Mark(inUse.Levels.Count - 0.5, withoutH)]
                )
            );
        }
        lines.Add(Guide("the model alone", height: inUse.BreakEven, from: -0.5, to: inUse.Levels.Count - 0.5));
        return new Chart(
            "Thresholds by level.",
            $"Above the line, the decision is “{say.Act}”.",
            X: Ranges.Are(names)
                ? new Scale($"{Words.Capital(say.H)}, from", Names: names.ConvertAll(Ranges.StartOf))
                : new Scale(Words.Capital(say.H), Names: names),
            Y: ModelConfidence,
            lines
        );
    }

    public static Chart Benefit(DecisionCurve curve, double breakEven, Say say)
    {
        var (from, to) = breakEven switch
        {
            < 0.05 => (0, CurveReach * breakEven),
            > 0.95 => (1 - (CurveReach * (1 - breakEven)), 1),
            _ => (0.0, 1.0),
        };
        IEnumerable<Mark> Shown(BenefitLine line) =>
            curve
                .BreakEvens.Zip(line.NetBenefits, (t, benefit) => new Mark(t, benefit))
                .Where(mark => mark.X >= from && mark.X <= to);

        var top = curve.Lines.SelectMany(Shown).Select(mark => mark.Y).DefaultIfEmpty().Max();
        var bottom = -0.1 * top;
        Line LineOf(BenefitLine line, int index) =>
            new Line(
                say.Way(line.Rule),
                line.Rule == SimpleRules.None ? Pen.Guide : Pen.Number(index),
                [.. Shown(line)]
            ).Within(bottom, double.MaxValue);

        return new Chart(
            "Decision curve.",
            "Net benefit if the costs were others; higher is better. Rules that learn are scored on cases that they were not fitted on, without delays.",
            X: new Scale("Break-even", Percent: true),
            Y: new Scale("Net benefit"),
            [
                .. curve.Lines.Select(LineOf),
                new Line(
                    $"your break-even, {Words.Percent(breakEven)}",
                    Pen.Marker,
                    [new Mark(breakEven, bottom), new Mark(breakEven, top)]
                ),
            ]
        );
    }

    public static Chart Calibration(Calibration model, Say say) =>
        new(
            "Calibration of the model.",
            $"How often the outcome was “{say.Yes}” at each confidence, with a 95% band.",
            X: ModelConfidence,
            Y: OutcomeRate(say),
            BesideTheDiagonal([new Line("observed", Pen.Number(0), [.. MarksOf(model.Bins)], Dotted: true)])
        );

    public static Chart Calibration(ChanceCalibration chance, Say say) =>
        new(
            "Calibration of the learned chance.",
            $"How often the outcome was “{say.Yes}” at each chance, on cases that it had not learned from, with a 95% band.",
            X: new Scale("Chance", Percent: true),
            Y: OutcomeRate(say),
            BesideTheDiagonal([
                new Line("learned chance", Pen.Number(0), [.. MarksOf(chance.Learned.Bins)], Dotted: true),
                new Line("the model", Pen.Number(1), [.. MarksOf(chance.Model.Bins)], Dotted: true),
            ])
        );

    /// <summary>Each threshold holds until the next, so that nothing is drawn that never decided.</summary>
    /// <param name="now">Where the lines end.</param>
    public static Chart ThresholdsOverTime(IReadOnlyList<Snapshot> history, long now)
    {
        static double DayAt(long time) => (double)(time - Moment.StartOf(0)) / TimeSpan.MicrosecondsPerDay;

        // A past policy may have been kept without its settings.
        static int ThresholdOf(Snapshot past, int level) =>
            level == Levels.WithoutH
                ? past.Policy.WithoutH?.Levels[0].Rule.Threshold ?? past.Settings.Utility.BreakEven
                : past.Policy.Levels[level].Rule.Threshold;
        var levels = history[0].Settings.Levels.Names;
        int[] withoutH = history[^1].Policy.WithoutH is null ? [] : [Levels.WithoutH];
        Line LineOf(int level, int index)
        {
            List<Mark> marks = [];
            foreach (var past in history.All(past => past.Outcomes == 0) ? [] : history)
            {
                var day = Math.Max(DayAt(Math.Min(past.Time, now)), marks.LastOrDefault()?.X ?? 0);
                if (marks is [.., var last])
                    marks.Add(last with { X = day });
                marks.Add(new Mark(day, Millionths.ToDouble(ThresholdOf(past, level))));
            }

            return new Line(
                levels.ElementAtOrDefault(level) ?? "without an answer",
                Pen.Number(index),
                marks is [.., var end] ? [.. marks, end with { X = DayAt(now) }] : []
            );
        }

        return new Chart(
            "Thresholds over time.",
            "What had been learned at each date. An import is one step."
                + (
                    levels.Count + withoutH.Length <= MaxLevelLines
                        ? ""
                        : $" Only {MaxLevelLines - withoutH.Length} of the levels are drawn."
                ),
            X: new Scale("Date (UTC)", Time: TimeUnit.Day),
            Y: new Scale("Threshold", Percent: true),
            [.. SomeOf(levels.Count, MaxLevelLines - withoutH.Length).Concat(withoutH).Select(LineOf)]
        );
    }

    public static Chart Lead(Performance performance, Say say)
    {
        List<Line> lines = [];
        if (performance.LeadOverModel is [.., var last])
        {
            var marks = performance.LeadOverModel.Select(point => new Mark(point.Cases, point.Lead));
            lines.Add(new Line("Cutpoint", Pen.Number(0), [Origin, .. marks]));
            lines.Add(Guide("the model alone", height: 0, from: 0, to: last.Cases));
        }

        return new Chart(
            "Total gain over the model alone.",
            "Above zero, the recommendations have done better on the cases with an outcome.",
            X: new Scale("Decisions with an outcome"),
            Y: new Scale($"Gain{say.InUnit}"),
            lines
        );
    }

    public static Chart Rates(Alignment alignment, double breakEven, Say say)
    {
        List<Line> lines =
        [
            .. RateGroups
                .Of(alignment, MaxLevelLines)
                .Select(
                    (group, index) => new Line(group.Name, Pen.Number(index), [.. MarksOf(group.Rates)], Dotted: true)
                ),
        ];
        if (lines.SelectMany(line => line.Points, (_, point) => point.X).ToList() is [_, ..] drawn)
            lines.Add(Guide("break-even", height: breakEven, from: drawn.Min(), to: drawn.Max()));
        return new Chart(
            $"How often the outcome was “{say.Yes}”.",
            $"By the level of {say.H}, with 95% bands. “{Words.Capital(say.Act)}” pays above the break-even.",
            X: ModelConfidence,
            Y: OutcomeRate(say),
            lines
        );
    }

    public static Scale OutcomeRate(Say say) => new($"Share “{say.Yes}”", Percent: true);

    /// <summary>As many of the levels as can be told apart, evenly spread from the first to the last.</summary>
    private static IEnumerable<int> SomeOf(int levels, int lines) =>
        levels <= lines
            ? Enumerable.Range(0, levels)
            : Enumerable.Range(0, lines).Select(line => line * (levels - 1) / (lines - 1));

    private static IEnumerable<Mark> MarksOf(IEnumerable<RatePoint> rates) =>
        rates
            .Where(point => point.Rows >= MinRowsToDraw)
            .Select(point => new Mark(point.B, point.Rate, point.Low, point.High));

    private static Line Guide(string name, double height, double from, double to) =>
        new(name, Pen.Guide, [new Mark(from, height), new Mark(to, height)]);

    private static List<Line> BesideTheDiagonal(List<Line> lines) =>
        lines[0].Points is [var first, .., var last]
            ? [.. lines, new Line("perfect calibration", Pen.Guide, [new(first.X, first.X), new(last.X, last.X)])]
            : lines;
}
