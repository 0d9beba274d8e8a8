using Cutpoint.Core;
using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Replaying;
using Cutpoint.Deployments;
using Cutpoint.Features.Policies;

namespace Cutpoint.Hosts.Pages.Charts;

/// <summary>Every chart of the report and the console.</summary>
internal static class Plots
{
    // A rate from fewer cases is a band from top to bottom, which only hides the others.
    private const int MinRowsToDraw = 10;

    private static readonly Scale ModelConfidence = new("Model's confidence (b)", Percent: true);

    public static Chart Regret(IReadOnlyList<LearnerResult> learners) =>
        new(
            "Regret over time.",
            "Utility lost against the best rule in hindsight, with 95% bands. A line that flattens has finished learning.",
            new Scale("Decisions"),
            new Scale("Regret"),
            [
                .. learners.Select(
                    (result, index) =>
                        new Line(
                            result.Learner,
                            Pen.Number(index),
                            [
                                new Mark(0, 0),
                                .. result.Curve.Select(point => new Mark(
                                    point.Decisions,
                                    point.Regret,
                                    point.Low,
                                    point.High
                                )),
                            ]
                        )
                ),
            ]
        );

    public static Chart Rule(IReadOnlyList<LevelView> learned, IReadOnlyList<LevelView>? pinned, double breakEven)
    {
        static Line Of(string name, int pen, IReadOnlyList<LevelView> levels) =>
            new(
                name,
                Pen.Number(pen),
                [.. levels.Select((level, index) => new Mark(index, level.Threshold))],
                Dotted: true
            );
        return new Chart(
            "Thresholds by level.",
            "Act when the model's confidence is above the line.",
            new Scale("Person's confidence (h)", Names: [.. learned.Select(level => level.Level)]),
            ModelConfidence,
            [
                Of("learned so far", 0, learned),
                .. pinned is null ? [] : new[] { Of("pinned, in use", 1, pinned) },
                new Line(
                    "the model alone",
                    Pen.Guide,
                    [new Mark(-0.5, breakEven), new Mark(learned.Count - 0.5, breakEven)]
                ),
            ]
        );
    }

    public static Chart ThresholdsOverTime(IReadOnlyList<Snapshot> history)
    {
        static long Outcomes(Snapshot snapshot) => snapshot.Policy.Levels.Sum(level => level.Outcomes.Count);
        var drawn = Outcomes(history[^1]) == 0 ? [] : history;
        return new Chart(
            "Thresholds over time.",
            "A line that has settled has little left to learn.",
            new Scale("Outcomes learned"),
            new Scale("Threshold", Percent: true),
            [
                .. history[0]
                    .Settings.Levels.Names.Select(
                        (name, index) =>
                            new Line(
                                name,
                                Pen.Number(index),
                                [
                                    .. drawn.Select(snapshot => new Mark(
                                        Outcomes(snapshot),
                                        Millionths.ToDouble(snapshot.Policy.Levels[index].Rule.Threshold)
                                    )),
                                ]
                            )
                    ),
            ]
        );
    }

    public static Chart Lead(Performance performance) =>
        new(
            "Utility earned against the model alone.",
            "Above zero, the recommendations have done better.",
            new Scale("Decisions with an outcome"),
            new Scale("Total lead"),
            performance.LeadOverModel is [.., var last]
                ?
                [
                    new Line(
                        "Cutpoint",
                        Pen.Number(0),
                        [
                            new Mark(0, 0),
                            .. performance.LeadOverModel.Select(point => new Mark(point.Cases, point.Lead)),
                        ]
                    ),
                    new Line("the model alone", Pen.Guide, [new Mark(0, 0), new Mark(last.Cases, 0)]),
                ]
                : []
        );

    public static Chart Rates(Alignment alignment, double breakEven)
    {
        List<Line> lines =
        [
            .. alignment.Levels.Select(
                (level, index) =>
                    new Line(
                        level.Level,
                        Pen.Number(index),
                        [
                            .. level
                                .Rates.Where(point => point.Rows >= MinRowsToDraw)
                                .Select(point => new Mark(point.B, point.Rate, point.Low, point.High)),
                        ],
                        Dotted: true
                    )
            ),
        ];
        if (lines.SelectMany(line => line.Points).Max(point => (double?)point.X) is { } highest)
            lines.Add(new Line("break-even", Pen.Guide, [new Mark(0, breakEven), new Mark(highest, breakEven)]));
        return new Chart(
            "How often the outcome was yes.",
            "A line per level of the person's confidence, with 95% bands. Acting pays above the break-even.",
            ModelConfidence,
            new Scale("Outcome rate, P(y = 1)", Percent: true),
            lines
        );
    }
}
