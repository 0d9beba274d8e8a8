using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Judging;
using Cutpoint.Core.Learning;
using Cutpoint.Core.Replaying;
using Cutpoint.Core.Sampling;
using Cutpoint.Core.Timing;

namespace Cutpoint.Core.Tests;

public class FixedRuleTests
{
    private const int FirstDay = 738_000;

    private static readonly Levels Four = Levels.Create(["a", "b", "c", "d"], null);
    private static readonly LearnerSettings Pooled = new(LearnerKind.Pooled, Utility.Default);

    [Fact]
    public void The_out_of_time_rule_knows_nothing_that_came_after_its_day()
    {
        var cases = Cases(3000, seed: 1, delay: 50);
        var honest = Judge(cases);
        var split = honest.OutOfTime.From.Value.DayNumber;

        var flipped = Judge(cases.ConvertAll(each => each.OutcomeDay >= split ? each with { Y = !each.Y } : each));

        Assert.Equal(honest.OutOfTime.Thresholds, flipped.OutOfTime.Thresholds);
        Assert.Equal(cases.Count(each => each.OutcomeDay < split), honest.OutcomesBefore);
        Assert.Equal((1000, 3000), (honest.OutOfTime.Cases, honest.InSample.Cases));
        Assert.True(
            honest.OutOfTime.Standings[0].AgainstModel.Low > 0 && flipped.OutOfTime.Standings[0].AgainstModel.High < 0
        );
    }

    [Theory]
    [InlineData(0.0)]
    [InlineData(0.7)]
    public void The_out_of_time_interval_covers_the_true_gain_of_a_rule_that_overfits(double effect)
    {
        var covered = Enumerable
            .Range(0, 400)
            .Count(seed =>
            {
                var later = Judge(Cases(900, seed, delay: 0, effect), LearnerSettings.Default).OutOfTime;
                var truth = Enumerable
                    .Range(0, 4000)
                    .Average(cell =>
                    {
                        var (level, b) = (cell % 4, ((cell / 4) + 0.5) / 1000);
                        return GainMeter.SignOf(b > later.Thresholds[level], b > 0.5)
                            * 2
                            * ((2 * Chance(level, b, effect)) - 1);
                    });
                return later.Standings[0].AgainstModel.Low <= truth && truth <= later.Standings[0].AgainstModel.High;
            });

        Assert.InRange(covered, 372, 400);
    }

    [Fact]
    public void Cases_of_one_day_have_no_out_of_time_figure() =>
        Assert.Null(Judge(Cases(600, seed: 1, delay: 0).ConvertAll(each => each with { DecidedAt = 0 })).OutOfTime);

    [Fact]
    public void The_trade_off_names_the_cases_and_the_costs_at_which_it_turns()
    {
        var (ours, model) = (new Confusion(596, 1200, 404, 3800), new Confusion(755, 1995, 245, 3005));
        var clinic = new Utility(0, -1, -3, 0);

        // The total gain is 795 × loss − 159 × gain, here with an interval of 159 each way.
        static Estimate GainAt(Payoffs times) =>
            new(0, Low: (795 * times.Loss) - (159 * 3 * times.Gain) - 159, High: 0);

        Assert.Equal(
            "The price: 159 more cases with outcome 1 were not acted on (404 against the model's 245). "
                + "In return, 795 fewer cases with outcome 0 were acted on (1,200 against the model's 1,995). "
                + "The costs put the first mistake at 3 times the second. The lead stays clear up to 4 times, and is gone at 5.",
            TradeOff.Sentence(ours, model, clinic, GainAt)
        );
        Assert.EndsWith(
            "the second mistake at 3 times the first. These decisions and the model's would tie at 5 times.",
            TradeOff.Sentence(model, ours, clinic, _ => new Estimate(-1, -2, 0))
        );
        Assert.StartsWith(
            "Nothing is traded",
            TradeOff.Sentence(ours with { FalseNegative = 200 }, model, clinic, GainAt)
        );
        Assert.StartsWith(
            "Nothing is won",
            TradeOff.Sentence(model with { FalseNegative = 246 }, model, clinic, GainAt)
        );
        Assert.Empty(TradeOff.Sentence(model, model, clinic, GainAt));
    }

    [Fact]
    public void Where_only_the_level_matters_its_baseline_finds_the_cut_and_the_verdict_names_it()
    {
        var random = new Random(1);
        var cases = Enumerable
            .Range(0, 3000)
            .Select(_ =>
            {
                var (level, b) = (random.Next(4), random.NextDouble());
                var y = random.NextDouble() < (level == 0 ? 0.05 : 0.65) + (0.25 * b);
                return new PastCase(y ? 1 : 0, (int)(b * 1e6), (byte)level, y);
            });
        var data = new Dataset(Four, [.. cases]);

        var result = new Replay(
            data,
            data.Summarise(),
            new ReplayOptions { InOrder = true, Learners = ["pooled", "level"] }
        ).Run();

        Assert.All(Enumerable.Range(500, 2500), row =>
            Assert.Equal(data.Cases[row].Level > 0, result.Decisions[1][row])
        );
        Assert.Matches("But a cut on the person's level alone did (as well|clearly better)", result.Verdict.Text);
    }

    [Fact]
    public void A_group_is_far_from_the_model_only_if_it_truly_is()
    {
        var random = new Random(1);
        int Flagged(double rate) =>
            Enumerable
                .Range(0, 1000)
                .Count(_ =>
                {
                    var ones = Enumerable.Range(0, 400).Count(_ => random.NextDouble() < rate);
                    return new GroupCalibration(400, MeanB: 0.88, Estimate.OfRate(ones / 400.0, 400)).IsFarFromModel;
                });

        Assert.InRange(Flagged(0.88), 0, 10);
        Assert.InRange(Flagged(0.77), 980, 1000);
        Assert.False(new GroupCalibration(1_000_000, MeanB: 0.88, Estimate.OfRate(0.87, 1e6)).IsFarFromModel);
    }

    private static double Chance(int level, double b, double effect) =>
        1 / (1 + ((1 - b) / b * Math.Exp(-effect * (level - 1.5))));

    private static List<DatedCase> Cases(int count, int seed, int delay, double effect = 1.5)
    {
        var random = new Random(seed);
        return
        [
            .. from row in Enumerable.Range(0, count)
            let day = FirstDay + (row / 10)
            let level = random.Next(4)
            let b = random.NextDouble()
            select new DatedCase(
                Moment.StartOf(day),
                level,
                (int)(b * 1e6),
                random.NextDouble() < Chance(level, b, effect),
                Moment.StartOf(day + random.Next(delay + 1))
            ),
        ];
    }

    private static FixedRule Judge(List<DatedCase> cases, LearnerSettings settings = null)
    {
        var dated = cases.Select(each => new Case
        {
            DecidedAt = each.DecidedAt,
            IsDated = true,
            Level = each.Level,
            B = each.B,
            Y = each.Y,
            OutcomeAt = each.OutcomeAt,
        });
        int[] thresholds = [800_000, 600_000, 400_000, 200_000];
        var rule = new Policy([
            .. thresholds.Select(threshold => new LevelPolicy(new Rule(threshold), default, null, null, null, null)),
        ]);
        return FixedRuleJudge.Judge(
            SampleMaker.Of(dated, Four, settings ?? Pooled, today: DaySpan.All.To),
            new GroupTable(),
            rule
        );
    }
}
