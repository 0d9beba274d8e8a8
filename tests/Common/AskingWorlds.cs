using Cutpoint.Core;
using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Judging;
using Cutpoint.Core.Learning;
using Cutpoint.Core.Planning;
using Cutpoint.Core.Replaying;
using Cutpoint.Core.Sampling;

namespace Cutpoint.Testing;

/// <summary>A <see cref="RareWorld"/> in which people leave some cases without an answer.</summary>
/// <param name="Skips">Given a case and the break-even, the chance that it gets no answer.</param>
internal sealed record AskingWorld(string Name, RareWorld World, Func<Judged, double, double> Skips)
{
    public static AskingWorld[] All { get; } =
    [
        .. from rate in new[] { 0.4, 0.1 }
        let world = RareWorlds.At(rate)
        from way in new (string Name, Func<Judged, double, double> Skips)[]
        {
            ("four in five at random", (_, _) => 0.8),
            ("the hard cases", (each, breakEven) =>
                Math.Abs(RareWorld.Logit(each.P) - RareWorld.Logit(breakEven)) < 1 ? 0.8 : 0.1
            ),
            ("the sickest", (each, breakEven) => each.H > breakEven ? 0.9 : 0.1),
        }
        select new AskingWorld($"skipping {way.Name}, at a rate of {rate:0%}", world, way.Skips),
    ];

    private Utility Utility => World.Utility;

    public static AskingWorld Answering(RareWorld world) => new("everyone answers", world, (_, _) => 0);

    /// <summary>The true gain per case over the model of the rule that each sample ends with, on 20,000 other cases.</summary>
    public List<double> FinalGains(string learner, int rows, IEnumerable<int> seeds)
    {
        var others = Sample(20_000, seed: -1).Cases;
        double GainOf(int seed)
        {
            var evidence = Sample(rows, seed).Summarise();
            var rule = Learner
                .Create(evidence.ToCounts(Utility), evidence.ToCountsWithoutH(Utility), SettingsOf(learner))
                .CurrentPolicy();
            bool[] decisions = [.. others.Select(past => rule.RuleFor(past.Level, default).Accepts(past.B))];
            return Regression.GainOf(decisions, others, Utility) / others.Count;
        }
        return [.. seeds.AsParallel().Select(GainOf)];
    }

    /// <summary>The shares of intervals that have adaptive's true gain: in a backtest, and in a deployment that decided alike.</summary>
    public (double Backtest, double Live) Coverage(int rows, IEnumerable<int> seeds)
    {
        (Estimate Backtest, Gain Live, double Truth) Trial(int seed)
        {
            var data = Sample(rows, seed);
            var result = Replay(data, Utility);
            var live = AdviceJudge.Of(Decided(data, result.Decisions[0]));
            return (
                result.Learners[0].AgainstModel,
                live.Standings[0].AgainstModel,
                Regression.GainOf(result.Decisions[0], data.Cases, Utility) / rows
            );
        }
        var trials = seeds.AsParallel().Select(Trial).ToList();
        var mean = trials.Average(trial => trial.Truth);
        static int Covers(double truth, double low, double high) => low <= truth && truth <= high ? 1 : 0;
        return (
            trials.Average(trial => Covers(mean, trial.Backtest.Low, trial.Backtest.High)),
            trials.Average(trial => Covers(trial.Truth, trial.Live.Low, trial.Live.High))
        );
    }

    /// <summary>What the table of asking says of all, half, 30% and none.</summary>
    public List<AskingChoice> Choices(int rows, int seed)
    {
        var sample = Sample(rows, seed).AsSample(Utility);
        return AskingChoice.AllOf(sample, CurveMeter.Of(sample, seed: 0).Folds);
    }

    /// <summary>The plan that a file of the world's b and y gets, and the world as its pilot meets it.</summary>
    public (PilotPlan Plan, AskingWorld Pilot) Planned()
    {
        var plan = PilotPlan.Of(
            (this with { Skips = (_, _) => 1 }).Sample(5000, seed: -2).AsSample(Utility),
            threshold: 0
        );
        return (
            plan,
            this with
            {
                Skips = (each, _) => each.B >= plan.AskBetween[0] && each.B <= plan.AskBetween[1] ? 0 : 0.95,
            }
        );
    }

    public Pilots Pilots() => new((rows, seed) => Replay(Sample(rows, seed), Utility));

    /// <summary>Of adaptive, in order, and knowing only the outcomes.</summary>
    public static ReplayResult Replay(Dataset data, Utility utility)
    {
        var seen = data with { Cases = data.Cases.ConvertAll(past => past with { P = past.Y ? 1 : 0 }) };
        var options = new ReplayOptions
        {
            Utility = utility,
            Learners = ["adaptive"],
            InOrder = true,
            Threads = 1,
        };
        return new Replay(seen, seen.Summarise(), options).Run();
    }

    private Dataset Sample(int rows, int seed)
    {
        var random = new SeededRandom(seed, stream: 24);
        var breakEven = Millionths.ToDouble(Utility.BreakEven);
        PastCase Asked(Judged each) =>
            random.NextDouble() < Skips(each, breakEven)
                ? each.In(FittedLevels.Grid) with
                {
                    Level = Levels.WithoutH,
                    H = null,
                }
                : each.In(FittedLevels.Grid);
        return new Dataset(FittedLevels.Grid, World.Sample(rows, seed).ConvertAll(Asked));
    }

    private LearnerSettings SettingsOf(string learner) =>
        new(LearnerKind.Named(learner).NewestFor(FittedLevels.Grid), Utility);

    private Sample Decided(Dataset data, bool[] decisions)
    {
        var cases = data.Cases.Zip(decisions, (past, acts) => new Case
            {
                Level = past.Level,
                B = past.B,
                Decision = acts,
                Probability = acts ? Millionths.One : 0,
                Y = past.Y,
            });
        return SampleMaker.Of(cases, data.Levels, SettingsOf("adaptive"));
    }
}

/// <param name="run">A pilot of so many cases, from a seed.</param>
internal sealed class Pilots(Func<int, int, ReplayResult> run)
{
    /// <summary>The size at which over half show a clear gain, in steps of a quarter.</summary>
    public int SizeOfMostVerdicts(IEnumerable<int> seeds)
    {
        var size = 200;
        while (seeds.AsParallel().Average(seed => run(size, seed).Learners[0].AgainstModel.Low > 0 ? 1 : 0) <= 0.5)
            size += size / 4;
        return size;
    }

    /// <summary>What those of this size that give a number of cases say, rising.</summary>
    public List<long> CasesNeeded(int size, IEnumerable<int> seeds) =>
        [.. seeds.AsParallel().Select(seed => run(size, seed).Verdict.CasesNeeded).OfType<long>().Order()];
}
