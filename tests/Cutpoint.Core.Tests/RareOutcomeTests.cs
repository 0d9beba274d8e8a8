using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Learning;
using Cutpoint.Core.Replaying;
using Cutpoint.Core.Sampling;
using Cutpoint.Core.Warnings;

namespace Cutpoint.Core.Tests;

public class RareOutcomeTests
{
    [Theory]
    [InlineData(0.002)]
    [InlineData(0.5)]
    [InlineData(0.98)]
    public void Fitted_levels_spread_the_cases_and_are_named_by_short_ranges(double baseRate)
    {
        var cases = RareWorlds.At(baseRate).Sample(3000, seed: 0);

        var levels = FittedTo(cases);

        Assert.Equal(14, levels.Count);
        Assert.All(cases.CountBy(row => levels.OfNumber(row.H)), level => Assert.InRange(level.Value, 30, 500));
        Assert.All(levels.Names, name => Assert.Matches(@"^[0-9.]{1,5}% to [0-9.]{1,5}%$", name));
        Assert.True(FittedLevels.AreFitted(levels));
    }

    [Fact]
    public void Any_heap_of_confidences_gives_valid_levels() => Assert.All(Enumerable.Range(0, 500), seed =>
        {
            var random = new Random(seed);
            int[] ends = [0, 1, 500_000, 999_999, Millionths.One];
            List<(int, long)> counts =
            [
                .. Enumerable
                    .Range(0, random.Next(4))
                    .Select(_ => (Math.Clamp(ends[random.Next(5)] + random.Next(-2, 3), 0, Millionths.One), 100L)),
            ];

            var levels = FittedLevels.For(counts);

            Assert.InRange(levels.Count, 2, 21);
            Assert.True(FittedLevels.AreFitted(levels));
        });

    [Fact]
    public void With_fitted_levels_adaptive_gains_about_as_much_as_a_regression_and_without_them_it_is_warned()
    {
        var world = RareWorlds.At(0.02);
        var cases = world.Sample(6000, seed: 50);
        var (coarse, fitted) = (In(Levels.Default, cases), In(FittedTo(cases), cases));

        var (gain, ofRegression) = GainsOn(fitted, world.Utility);

        Assert.InRange(gain / ofRegression, 0.8, 1.3);
        Assert.Null(WarningOf(fitted, world.Utility));
        var promised = double.Parse(WarningOf(coarse, world.Utility).Message.Split("would gain ")[1].Split(' ')[0]);
        Assert.InRange(promised / (1000 * gain / cases.Count), 0.6, 1.6);
    }

    [Fact]
    public void On_the_grid_adaptive_learns_a_rare_outcome_although_the_cases_use_few_of_its_levels()
    {
        var world = RareWorlds.At(0.005);
        int[] seeds = [50, 51, 52];

        var gains = Array.ConvertAll(seeds, seed =>
            GainsOn(In(FittedLevels.Grid, world.Sample(4000, seed)), world.Utility)
        );

        Assert.InRange(gains.Sum(gain => gain.Adaptive) / gains.Sum(gain => gain.Regression), 0.9, 1.5);
    }

    [Fact]
    public void Crowded_levels_are_warned_of_before_any_outcome_has_come()
    {
        var pending = In(Levels.Default, RareWorlds.At(0.02).Sample(200, seed: 0))
            .AsSample(Utility.Default, withOutcomes: false);

        Assert.Contains("too few outcomes yet", WarningOf(pending).Message);
    }

    [Theory]
    [InlineData(0.002, 5000)]
    [InlineData(0.02, 1000)]
    [InlineData(0.5, 60)]
    [InlineData(0.98, 1000)]
    public void The_intervals_of_auc_slope_and_intercept_cover_the_truth(double baseRate, int rows)
    {
        const int Runs = 400;
        var population = In(Levels.Default, RareWorlds.At(baseRate).Sample(100_000, seed: 3));
        var trueAuc = Auc.IfCalibrated(population.Summarise().Pooled);
        var found = Enumerable
            .Range(0, Runs)
            .AsParallel()
            .Select(seed =>
            {
                var random = new SeededRandom(seed);
                var drawn = Enumerable
                    .Range(0, rows)
                    .Select(_ => population.Cases[random.Next(population.Cases.Count)]);
                var evidence = new Dataset(
                    Levels.Default,
                    [.. drawn.Select(past => past with { Y = random.Next(Millionths.One) < past.B })]
                ).Summarise();
                return (Auc: Auc.Of(evidence.RankedByB), Calibration: Calibration.Of(evidence));
            })
            .ToList();

        static void Covers(IEnumerable<Estimate> estimates, double truth) =>
            Assert.InRange(
                estimates.Average(each => each is not null && each.Low <= truth && truth <= each.High ? 1 : 0),
                0.92,
                0.99
            );
        Covers(found.Select(run => run.Auc), trueAuc);
        Covers(found.Select(run => run.Calibration.Slope), 1);
        Covers(found.Select(run => run.Calibration.Intercept), 0);
    }

    /// <summary>The right values are from glm and pROC in R.</summary>
    [Fact]
    public void Auc_slope_and_intercept_are_those_of_R()
    {
        var cases = Enumerable
            .Range(1, 300)
            .Select(i => new PastCase(0, 1000 * ((i * 37 % 90) + 5), 0, i * i * 31 % 997 < (i * 37 % 90) * 3))
            .ToList();
        var evidence = new Dataset(Levels.Default, cases).Summarise();

        var auc = Auc.Of(evidence.RankedByB);
        var calibration = Calibration.Of(evidence);

        static void Near(double[] right, Estimate found, double tolerance) =>
            Assert.Equal(right, [found.Mean, found.Low, found.High], (a, b) => Math.Abs(a - b) < tolerance);
        Assert.Equal(0.69597388, auc.Mean, 1e-7);

        // pROC gives Wald's interval, which is about as wide as Wilson's and lies a little further out.
        Near([0.69597388, 0.62570819, 0.76623956], auc, 0.01);
        Near([1.4243051, 0.73571672, 2.1128935], calibration.Slope, 1e-6);
        Near([1.330214, 1.0146193, 1.6458086], calibration.Intercept, 1e-6);
    }

    [Theory]
    [InlineData(0.002, 1500)]
    [InlineData(0.02, 150)]
    [InlineData(0.98, 150)]
    public void Drift_and_a_shifted_feed_are_seen_at_any_base_rate_and_only_when_real(double baseRate, int casesPerDay)
    {
        var world = RareWorlds.At(baseRate);
        var cases = In(Levels.Default, world.Sample(50_000, seed: 4)).Cases;
        static double Tripled(double p) => RareWorld.Logistic(RareWorld.Logit(p) + (Math.Log(3) * (p < 0.5 ? 1 : -1)));
        Func<SeededRandom, PastCase> Drawn(Func<double, double> truth, Func<double, double> feed) =>
            random =>
            {
                var past = cases[random.Next(cases.Count)];
                return past with { B = (int)(1e6 * feed(past.B / 1e6)), Y = random.NextDouble() < truth(past.P) };
            };
        var (drifting, shifting) = (Watched(1), Watched(2));
        WatchedYear Watched(int seed) =>
            new(LearnerSettings.Default with { Utility = world.Utility }, casesPerDay, seed);

        Assert.False(drifting.Sees(seen => (object)seen.Drift ?? seen.InputsWarning, 40, _ => Drawn(p => p, b => b)));
        Assert.InRange(
            drifting.After(20, Drawn(Tripled, b => b)).Drift.Since,
            WatchedYear.DateOf(32),
            WatchedYear.DateOf(48)
        );
        Assert.Null(drifting.InputsWarning);
        Assert.Contains(
            "the spread of b has moved",
            shifting.After(10, Drawn(p => p, b => b)).After(2, Drawn(p => p, Tripled)).InputsWarning
        );
    }

    [Theory]
    [InlineData(0.5, "50%")]
    [InlineData(0.02, "2.0%")]
    [InlineData(0.00213, "0.21%")]
    [InlineData(0.99787, "99.79%")]
    [InlineData(0, "0%")]
    [InlineData(1, "100%")]
    public void A_share_keeps_two_digits_of_its_distance_from_none_or_all(double share, string text) =>
        Assert.Equal(text, Figures.Percent(share));

    private static (double Adaptive, double Regression) GainsOn(Dataset data, Utility utility)
    {
        var options = new ReplayOptions
        {
            Utility = utility,
            Learners = ["adaptive"],
            InOrder = true,
        };
        var decisions = new Replay(data, data.Summarise(), options).Run().Decisions[0];
        return (
            Regression.GainOf(decisions, data.Cases, utility),
            Regression.GainOf(Regression.Decisions(data.Cases, utility), data.Cases, utility)
        );
    }

    private static Levels FittedTo(List<Judged> cases) =>
        FittedLevels.For(cases.ConvertAll(row => (Millionths.FromProbability(row.H, "h"), 1L)));

    private static Dataset In(Levels levels, List<Judged> cases) =>
        new(levels, cases.ConvertAll(row => row.In(levels)));

    private static Finding WarningOf(Dataset data, Utility utility) => WarningOf(data.AsSample(utility));

    private static Finding WarningOf(Sample sample) => LevelUse.Warning(new Inspection(sample, rule: null, today: 0));
}
