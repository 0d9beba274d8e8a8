using Cutpoint.Core.Judging;
using Cutpoint.Core.Learning;

namespace Cutpoint.Core.Tests;

/// <summary>Each figure of a report, where the truth is known and unflattering.</summary>
public class JudgingTests
{
    private static readonly Utility Lender = new(1, -4, 0, 0);

    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    public void Where_the_model_is_the_best_rule_the_intervals_cover_and_hardly_any_verdict_says_choose(int world)
    {
        var (covered, chosen) = Trials.Backtests(
            Trials.Files[world],
            rows: 300,
            files: 400,
            runs: 3,
            "threshold",
            "monotone",
            "single"
        );

        Assert.InRange(covered, 0.93, 1);
        Assert.InRange(chosen, 0, 0.05);
    }

    [Fact]
    public void Where_people_know_much_the_verdict_says_choose() =>
        Assert.InRange(Trials.Backtests(Trials.Files[2], rows: 1500, files: 20, runs: 1, "pooled").Chosen, 0.8, 1);

    [Theory]
    [InlineData(0, 0, false)]
    [InlineData(50_000, 30_000, false)]
    [InlineData(300_000, 100_000, true)]
    public void A_lenders_gain_covers_the_truth_and_is_a_number_only_where_exploring_supports_one(
        int exploring,
        int reach,
        bool isKnown
    )
    {
        var rule = new Rule(930_000, exploring, Reach: reach);
        var trials = Enumerable
            .Range(0, 100)
            .Select(seed => Trials.Lending(rule, overruled: seed % 2 == 0, rows: 6000, seed))
            .ToList();

        static bool Covers(Gain gain, double truth) => gain.Low <= truth && truth <= gain.High;
        Assert.InRange(
            trials.Count(trial => Covers(trial.Evidence.Standings[0].AgainstModel, trial.OverModel)),
            93,
            100
        );
        Assert.InRange(trials.Count(trial => Covers(trial.Evidence.AgainstPeople, trial.OverPeople)), 93, 100);
        Assert.Equal(isKnown, trials.Count(trial => trial.Evidence.Standings[0].AgainstModel.Mean is not null) > 50);
    }

    [Fact]
    public void Unknown_outcomes_give_the_worst_and_the_best_that_they_allow()
    {
        var meter = new GainMeter(Lender);
        for (var index = 0; index < 10; index++)
            meter.Add(index < 4 ? -1 : 0, y: null);

        Assert.Equal(
            new Gain(10, Mean: null, Low: -0.4, High: 1.6, Differing: 4, Estimated: 0, Unknown: 4),
            meter.Result()
        );
    }

    [Fact]
    public void A_reversed_score_gets_no_recommendation_however_much_learning_gains()
    {
        var sample = Trials.Files[0].Sample(2000, seed: 1);

        var result = (
            sample with
            {
                Cases = sample.Cases.ConvertAll(past => past with { B = Millionths.One - past.B }),
            }
        ).Replay(new() { Runs = 2, Learners = ["threshold"] });

        Assert.True(result.Learners[0].AgainstModel.Low > 0);
        Assert.Equal((null, false), (result.Verdict.Recommended, result.Verdict.BeatsModel));
        Assert.StartsWith("The score is reversed", result.Verdict.Text);
    }

    [Fact]
    public void A_rate_that_does_not_rise_is_said_first()
    {
        var humped = new Truth("a hump", (_, b) => b is > 0.2 and < 0.5 or > 0.9 ? 0.85 : 0.15).Sample(
            3000,
            values: 10
        );

        var verdict = humped.Replay(new() { Runs = 2, Learners = ["threshold", "contextual"] }).Verdict;

        Assert.StartsWith("Thresholds do not suit this model", verdict.Text);
        Assert.Null(verdict.Recommended);
    }

    [Fact]
    public void A_simple_rule_that_does_as_well_is_named()
    {
        var verdict = Truths
            .Steps[0]
            .Sample(3000)
            .Replay(new() { Runs = 2, Learners = ["threshold", "single"] })
            .Verdict;

        Assert.Matches("^Choose threshold.*But one threshold for everyone did", verdict.Text);
    }

    [Fact]
    public void The_decision_curve_gives_a_learner_nothing_for_fitting_noise()
    {
        double Benefit(int seed)
        {
            var noise = new Truth("noise", (_, _) => 0.5).Sample(rows: 120, seed: seed);
            var data = noise with { Cases = noise.Cases.ConvertAll(past => past with { P = past.Y ? 1 : 0 }) };
            var curve = data.CurveOf(LearnerKind.Threshold, Utility.Default, seed);
            return curve.Lines[0].NetBenefits[curve.BreakEvens.ToList().IndexOf(0.5)];
        }

        // Scored on the cases that it was fitted on, it would have about 0.12.
        Assert.InRange(Enumerable.Range(0, 60).Average(Benefit), -0.03, 0.03);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void More_levels_are_advised_only_where_the_persons_probability_has_more_to_say(bool knowsMore)
    {
        var random = new SeededRandom(3);
        var halves = Levels.Create(null, [0.9]);
        var meter = new CurveMeter(halves, Utility.Default, seed: 0);
        for (var index = 0; index < 4000; index++)
        {
            var (h, b) = (random.Next(Millionths.One), random.Next(Millionths.One));
            var y = random.Next(Millionths.One) < (knowsMore ? h : b);
            meter.Add(halves.OfNumber(h / 1e6), h, b, y, y ? 1 : 0);
        }

        Assert.Equal(knowsMore, meter.Result(LearnerKind.Pooled).GainOfTenLevels.Low > 0);
    }

    [Fact]
    public void A_thresholds_range_has_the_best_one_and_narrows_with_the_evidence()
    {
        List<ThresholdRange> RangesOf(int rows) =>
            [
                .. Enumerable
                    .Range(0, 10)
                    .SelectMany(seed =>
                        Trials
                            .Files[0]
                            .Sample(rows, seed)
                            .Replay(new() { Learners = ["threshold"], InOrder = true })
                            .Learners[0]
                            .ThresholdRanges
                    ),
            ];

        var (few, many) = (RangesOf(400), RangesOf(20_000));

        Assert.InRange(few.Concat(many).Count(range => range.Low <= 0.5 && 0.5 <= range.High), 75, 80);
        Assert.True(many.Average(range => range.High - range.Low) < 0.5 * few.Average(range => range.High - range.Low));
    }

    [Fact]
    public void Groups_are_compared_with_the_largest_and_a_small_one_is_not_judged()
    {
        var judge = new LiveJudge(Levels.Default, LearnerSettings.Default);
        foreach (var (site, cases, acted) in new[] { ("north", 400, 200), ("south", 200, 50), ("isle", 20, 0) })
        {
            for (var index = 0; index < cases; index++)
            {
                judge.Add(
                    new RecordedCase(
                        0,
                        H: null,
                        B: 400_000,
                        Decision: index < acted,
                        Probability: 0,
                        Action: null,
                        Y: index % 2 == 0,
                        IsMature: true
                    ),
                    [new("site", site)]
                );
            }
        }

        var groups = judge.Result().Groups;

        Assert.Equal(
            [("north", false, null), ("south", false, 0.5), ("isle", true, null)],
            groups.Select(group => (group.Value, group.Small, group.ActionRatio?.Mean))
        );
        Assert.Equal(
            (0.39, 0.65),
            (Math.Round(groups[1].ActionRatio.Low, 2), Math.Round(groups[1].ActionRatio.High, 2))
        );
        Assert.Equal(new Confusion(25, 25, 75, 75), groups[1].Confusion);
        Assert.Equal((0.4, 0.5), (Math.Round(groups[1].Calibration.MeanB, 9), groups[1].Calibration.Rate.Mean));
    }
}
