using Cutpoint.Core;
using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Judging;
using Cutpoint.Core.Learning;
using Cutpoint.Core.Replaying;
using Cutpoint.Core.Sampling;

namespace Cutpoint.Testing;

/// <summary>A <see cref="RareWorld"/> in which a case's break-even moves with its risk, and its size is drawn apart.</summary>
/// <param name="PricedBy">The chance that the break-even follows, by 0.6 of its log-odds.</param>
/// <param name="Size">Has a mean of 1.</param>
internal sealed record StakesWorld(
    string Name,
    double BaseRate,
    Func<Judged, double> PricedBy,
    Func<SeededRandom, double> Size
)
{
    private const double MeanAmount = 10_000;

    public static StakesWorld[] All { get; } =
    [
        new("priced by the person", 0.85, each => each.H, LogNormal(0.7)),
        new("priced by the model", 0.85, each => each.B, LogNormal(0.7)),
        new("a ward, where frailty raises both", 0.15, each => each.P, LogNormal(0.3)),
        new("log-normal amounts, σ = 2", 0.85, each => each.H, LogNormal(2)),
        new("Pareto amounts, α = 1.5", 0.85, each => each.H, Pareto(1.5)),
    ];

    private Utility Utility =>
        new((decimal)Math.Round(MeanAmount * (1 - BaseRate)), (decimal)-Math.Round(MeanAmount * BaseRate), 0, 0);

    /// <summary>What adaptive gains over the model in these files, as a share of what the regression gains.</summary>
    public double ShareOfRegression(int rows, IEnumerable<int> seeds)
    {
        (double Ours, double Theirs) GainsOn(Dataset data) =>
            (
                Regression.GainOf(Replay(data).Decisions[0], data.Cases, Utility),
                Regression.GainOf(Regression.Decisions(data.Cases, Utility), data.Cases, Utility)
            );

        var gains = seeds.AsParallel().Select(seed => GainsOn(Sample(rows, seed))).ToList();
        return gains.Sum(gain => gain.Ours) / gains.Sum(gain => gain.Theirs);
    }

    /// <summary>
    /// The shares of intervals that have adaptive's true gain: in a backtest, and in a deployment that decided alike.
    /// The truth takes each case at its true chance and at the mean size, so that no huge case moves it.
    /// </summary>
    public (double Backtest, double Live) Coverage(int rows, IEnumerable<int> seeds)
    {
        (Estimate Backtest, Gain Live, double Truth) Trial(int seed)
        {
            var data = Sample(rows, seed);
            var result = Replay(data with { Cases = data.Cases.ConvertAll(past => past with { P = past.Y ? 1 : 0 }) });
            var decisions = result.Decisions[0];
            var live = AdviceJudge.Of(Decided(data, decisions));
            var truth = Regression.GainOf(decisions, (this with { Size = _ => 1 }).Sample(rows, seed).Cases, Utility);
            return (result.Learners[0].AgainstModel, live.Standings[0].AgainstModel, truth / rows);
        }

        var trials = seeds.AsParallel().Select(Trial).ToList();
        var truth = trials.Average(trial => trial.Truth);
        int Covers(double low, double high) => low <= truth && truth <= high ? 1 : 0;
        return (
            trials.Average(trial => Covers(trial.Backtest.Low, trial.Backtest.High)),
            trials.Average(trial => Covers(trial.Live.Low, trial.Live.High))
        );
    }

    /// <summary>Of the chance that adaptive learns from some cases, on 50,000 others.</summary>
    public double CalibrationSlope(int rows, int seed)
    {
        var data = Sample(rows + 50_000, seed);
        var taught = (data with { Cases = data.Cases[..rows] }).Summarise().ToCounts(Utility);
        var rules = Learner.Create(taught, SettingsFor(data)).AtAnyStakes;
        var meter = new ChanceMeter(isCrossValidated: false);
        foreach (var past in data.Cases.Skip(rows))
            meter.Add(rules.ChanceOf(past.Level, past.B).Value, past.B, Core.Counting.Tally.Of(past.Y));
        return meter.Result(designEffect: 1).Learned.Slope.Mean;
    }

    private static Func<SeededRandom, double> LogNormal(double spread) =>
        random => Math.Exp((spread * RareWorld.Normal(random)) - (spread * spread / 2));

    private static Func<SeededRandom, double> Pareto(double shape) =>
        random => (shape - 1) / shape * Math.Pow(1 - random.NextDouble(), -1 / shape);

    private Dataset Sample(int rows, int seed)
    {
        var (prices, sizes) = (new SeededRandom(seed, stream: 22), new SeededRandom(seed, stream: 23));
        var cases = RareWorlds.At(BaseRate).Sample(rows, seed);
        var levels = FittedLevels.For(cases.ConvertAll(each => (Millionths.FromProbability(each.H, "h"), 1L)));
        PastCase Priced(Judged each)
        {
            var logOdds = (0.4 * RareWorld.Logit(BaseRate)) + (0.6 * RareWorld.Logit(PricedBy(each)));
            var breakEven = RareWorld.Logistic(logOdds + (0.3 * RareWorld.Normal(prices)));
            var amount = Millionths.One * MeanAmount * Size(sizes);
            var stakes = new Stakes(1 + (long)(amount * (1 - breakEven)), 1 + (long)(amount * breakEven));
            return each.In(levels).At(stakes, value: null);
        }

        return new Dataset(levels, cases.ConvertAll(Priced));
    }

    private LearnerSettings SettingsFor(Dataset data) => new(LearnerKind.Adaptive.NewestFor(data.Levels), Utility);

    private ReplayResult Replay(Dataset data)
    {
        var options = new ReplayOptions
        {
            Utility = Utility,
            Learners = ["adaptive"],
            InOrder = true,
            Threads = 1,
        };
        return new Replay(data, data.Summarise(), options).Run();
    }

    private Sample Decided(Dataset data, bool[] decisions)
    {
        var cases = data.Cases.Zip(decisions, (past, acts) => new Case
            {
                Level = past.Level,
                B = past.B,
                Stakes = past.Stakes,
                Decision = acts,
                Probability = acts ? Millionths.One : 0,
                Y = past.Y,
            });
        return SampleMaker.Of(cases, data.Levels, SettingsFor(data));
    }
}
