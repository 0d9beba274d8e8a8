using Cutpoint.Core;
using Cutpoint.Core.Counting;
using Cutpoint.Core.Judging;
using Cutpoint.Core.Learning;
using Cutpoint.Core.Replaying;

namespace Cutpoint.Testing;

/// <summary>Simulations in which the truth behind each interval is known.</summary>
internal static class Trials
{
    private static readonly Utility Lender = new(1, -4, 0, 0);

    public static World[] Files { get; } =
    [
        new("the model is the best rule", _ => new Odds(Slope: 1, Trend: 0)),
        new("people know a little", _ => new Odds(Slope: 1, Trend: 0.3)),
        new("people know much", _ => new Odds(Slope: 0.8)),
        new("a lender whose model is the best rule", _ => new Odds(Slope: 1, Trend: 0), Centre: 1.8, Lender),
        new("a lender whose model is hopeful", _ => new Odds(Shift: -0.5, Trend: 0.5), Centre: 1.8, Lender),
    ];

    /// <summary>
    /// Replays many files from one world, without their true probabilities. A learner's truth is its mean gain over all
    /// of them, so the intervals must cover the luck of the file as a whole.
    /// </summary>
    /// <returns>The lowest share of intervals that cover among the learners, and the share of verdicts that say
    /// "Choose".</returns>
    public static (double Covered, double Chosen) Backtests(
        World world,
        int rows,
        int files,
        int runs,
        params string[] learners
    )
    {
        ReplayResult ReplayOne(int seed)
        {
            var sample = world.Sample(rows, seed);
            var data = sample with { Cases = sample.Cases.ConvertAll(past => past with { P = past.Y ? 1 : 0 }) };
            var options = new ReplayOptions
            {
                Utility = world.Stakes,
                Learners = learners,
                Runs = runs,
                Seed = seed,
                Threads = 1,
            };
            return new Replay(data, data.Summarise(), options).Run();
        }

        var results = Enumerable.Range(9000, files).AsParallel().Select(ReplayOne).ToList();
        double Covered(int learner)
        {
            var gains = results.ConvertAll(result => result.Learners[learner].AgainstModel);
            var truth = gains.Average(gain => gain.Mean);
            return gains.Average(gain => gain.Low <= truth && truth <= gain.High ? 1 : 0);
        }

        return (
            learners.Select((_, learner) => Covered(learner)).Min(),
            results.Average(result => result.Verdict.Text.StartsWith("Choose", StringComparison.Ordinal) ? 1 : 0)
        );
    }

    /// <summary>
    /// A lender who sees only the outcomes of granted loans. People overrule one case in ten, knowing its outcome.
    /// </summary>
    /// <param name="pinned">Decides for every level; null lets pooled learn.</param>
    /// <returns>What the report says, and the true gains over the model and over the people.</returns>
    public static (LiveEvidence Evidence, double OverModel, double OverPeople) Lending(
        Rule? pinned,
        bool overruled,
        int rows,
        int seed
    )
    {
        var settings = new LearnerSettings(
            LearnerKind.Pooled.NewestFor(Levels.Default),
            Lender,
            FeedbackMode.Selective
        );
        var learner = Learner.Create(4, settings);
        var judge = new LiveJudge(Levels.Default, settings);
        var random = new SeededRandom(seed, stream: 9);
        var rules = new Rule[4];
        double overModel = 0;
        double overPeople = 0;
        foreach (var (index, past) in Files[^1].Sample(rows, seed).Cases.Index())
        {
            if (index % 100 == 0)
                rules = [.. rules.Select((_, level) => pinned ?? learner.RuleFor(level))];
            var decision = rules[past.Level].Decide(past.B, random.Next(Millionths.One));
            var acted = overruled && random.Next(10) == 0 ? past.Y : decision;
            if (acted)
                learner.Add(past.Level, past.B, Tally.Of(past.Y));

            // Those who decline report nothing.
            judge.Add(
                new RecordedCase(
                    past.Level,
                    H: null,
                    past.B,
                    decision,
                    rules[past.Level].Probability(past.B),
                    acted ? true : null,
                    acted ? past.Y : null,
                    IsMature: true
                ),
                []
            );
            overModel += GainMeter.SignOf(decision, past.B > Lender.BreakEven) * (past.P - (4 * (1 - past.P)));
            overPeople += GainMeter.SignOf(decision, acted) * (past.Y ? 1 : -4);
        }

        return (judge.Result(), overModel / rows, overPeople / rows);
    }
}
