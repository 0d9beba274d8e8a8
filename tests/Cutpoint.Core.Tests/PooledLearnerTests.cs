using Cutpoint.Core.Counting;
using Cutpoint.Core.Learning;
using Cutpoint.Core.Simulating;

namespace Cutpoint.Core.Tests;

public class PooledLearnerTests
{
    [Fact]
    public void A_level_without_outcomes_learns_from_the_others()
    {
        var learner = Learner
            .Create(4, new(LearnerKind.Pooled, Utility.Default))
            .Taught(
                new Simulation()
                    .Cases()
                    .Take(3000)
                    .Where(past => past.Level < 3)
                    .Select(past => new Outcome(past.Level, past.B, past.Y))
            );

        // The truth at that level breaks even at b = 0.23.
        Assert.InRange(learner.RuleFor(3).Threshold, 150_000, 330_000);
    }

    [Fact]
    public void On_smooth_data_it_has_well_under_the_regret_of_threshold()
    {
        var results = Samples
            .Dataset(4, new Simulation().Cases().Take(1000))
            .Replay(new() { Runs = 40, Learners = ["pooled", "threshold"] })
            .Learners;

        Assert.InRange(results[0].Regret / results[1].Regret, 0, 0.7);
    }

    [Fact]
    public void A_level_that_bad_luck_has_shut_reopens_by_exploring()
    {
        var learner = Learner.Create(1, new(LearnerKind.Pooled, Utility.Default, FeedbackMode.Selective));
        var random = new Random(1);
        learner.Taught(Enumerable.Range(0, 30).Select(i => new Outcome(0, 400_000 + (i * 20_000), false)));
        Assert.InRange(learner.RuleFor(0).Threshold, 960_000, 1_000_000);

        for (var i = 0; i < 30_000; i++)
        {
            var b = random.Next(960_000);
            if (learner.RuleFor(0).Decide(b, random.Next(1_000_000)))
                learner.Add(0, b, Tally.Of(random.Next(1_000_000) < b));
        }

        Assert.InRange(learner.RuleFor(0).Threshold, 400_000, 600_000);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(50_000)]
    [InlineData(1_000_000)]
    public void The_chance_of_exploring_falls_with_distance_never_passes_the_cap_and_is_zero_only_with_it(int rate)
    {
        var chances = Enumerable
            .Range(0, 901)
            .Select(step => new Rule(900_000, rate, 30_000).Probability(step * 1000))
            .ToList();

        Assert.Equal(chances.Order(), chances);
        Assert.Equal((rate > 0, rate), (chances[0] > 0, chances[^1]));
    }

    // Stored decisions are audited against these. If this fails, the change is a new revision, not a new number here.
    [Theory]
    [InlineData("threshold", 1, FeedbackMode.Full, 864075629)]
    [InlineData("monotone", 1, FeedbackMode.Full, 605414250)]
    [InlineData("pooled", 1, FeedbackMode.Full, 486674359)]
    [InlineData("pooled", 1, FeedbackMode.Selective, 612136667)]
    [InlineData("adaptive", 2, FeedbackMode.Full, 690721643)]
    [InlineData("adaptive", 2, FeedbackMode.Selective, 218766672)]
    [InlineData("pooled", 2, FeedbackMode.Full, 805038005)]
    [InlineData("pooled", 2, FeedbackMode.Selective, 511072223)]
    [InlineData("adaptive", 3, FeedbackMode.Full, 626979844)]
    [InlineData("adaptive", 3, FeedbackMode.Selective, 22812030)]
    [InlineData("adaptive", 4, FeedbackMode.Full, 542996815)]
    [InlineData("adaptive", 4, FeedbackMode.Selective, 793822140)]
    public void A_released_revision_keeps_its_rules_to_the_last_digit(
        string name,
        int revision,
        FeedbackMode mode,
        long fingerprint
    )
    {
        var sum = 0L;
        foreach (var truth in Truths.Plateaus)
        {
            var learner = Learner.Create(
                4,
                new(
                    LearnerKind.All.Single(kind => kind.Name == name && kind.Revision == revision),
                    new Utility(2, -3, 0, 0),
                    mode
                )
            );
            foreach (var past in truth.Sample(500).Cases)
            {
                var rule = learner.RuleFor(past.Level);
                sum = ((sum * 31) + rule.Threshold + rule.Probability(past.B)) % 1_000_000_007;
                learner.Add(past.Level, past.B, Tally.Of(past.Y));
            }
        }

        Assert.Equal(fingerprint, sum);
    }
}
