using Cutpoint.Core.Counting;
using Cutpoint.Core.Learning;

namespace Cutpoint.Core.Tests;

public class ThresholdLearnerTests
{
    [Theory]
    [InlineData(new int[0], new int[0], 2, 2, 500_000)]
    [InlineData(new int[0], new int[0], 1, 4, 800_000)]
    [InlineData(new[] { 700_000 }, new int[0], 2, 2, 700_000)]
    [InlineData(new int[0], new[] { 300_000 }, 2, 2, 299_999)]
    [InlineData(new int[0], new[] { 0 }, 2, 2, -1)]
    [InlineData(new[] { 1_000_000 }, new int[0], 2, 2, 1_000_000)]
    [InlineData(new[] { 600_000, 700_000 }, new[] { 700_000, 800_000 }, 2, 2, 600_000)]
    [InlineData(new[] { 600_000 }, new[] { 600_000, 600_000, 600_000 }, 0.1, 0.3, 750_000)]
    [InlineData(new[] { 600_000 }, new[] { 400_001 }, 2, 2, 600_000)]
    [InlineData(new[] { 600_000 }, new[] { 400_002 }, 2, 2, 400_001)]
    public void Worked_examples_hold(int[] zeros, int[] ones, double gain, double loss, int threshold)
    {
        var learner = Create(new Utility((decimal)gain, -(decimal)loss, 0, 0))
            .Taught([.. zeros.Select(b => new Outcome(0, b, false)), .. ones.Select(b => new Outcome(0, b, true))]);

        Assert.Equal(threshold, learner.RuleFor(0).Threshold);
    }

    [Fact]
    public void It_equals_brute_force_after_every_outcome_and_withdrawal()
    {
        for (var seed = 0; seed < 1500; seed++)
        {
            var random = new Random(seed);
            var utility = Samples.Utility(random);
            var learner = Create(utility);
            var expected = new BruteForce(utility.Gain, utility.Loss);
            List<Outcome> held = [];
            foreach (var next in Samples.Outcomes(random, 1, random.Next(80), utility))
            {
                var withdraw = held.Count > 0 && random.Next(4) == 0;
                var outcome = withdraw ? held[random.Next(held.Count)] : next;
                if (withdraw)
                    held.Remove(outcome);
                else
                    held.Add(outcome);

                learner.Add(0, outcome.B, withdraw ? default(Tally) - Tally.Of(outcome.Y) : Tally.Of(outcome.Y));
                expected.Add(outcome.B, outcome.Y, withdraw ? -1 : 1);
                Assert.Equal((seed, expected.Threshold()), (seed, learner.RuleFor(0).Threshold));
            }
        }
    }

    [Fact]
    public void It_equals_the_best_of_every_single_candidate()
    {
        for (var seed = 0; seed < 12; seed++)
        {
            var random = new Random(seed);
            var utility = Samples.Utility(random);
            var outcomes = Samples.Outcomes(random, 1, 12, utility);
            var expected = new BruteForce(utility.Gain, utility.Loss);
            outcomes.ForEach(outcome => expected.Add(outcome.B, outcome.Y));

            Assert.Equal(
                (seed, expected.ThresholdOfAllCandidates()),
                (seed, Create(utility).Taught(outcomes).RuleFor(0).Threshold)
            );
        }
    }

    [Fact]
    public void Outcomes_at_values_seen_before_leave_the_tree_as_a_new_one_would_be()
    {
        for (var seed = 0; seed < 100; seed++)
        {
            var random = new Random(seed);
            var utility = Samples.Utility(random);
            var tree = new CountTree(utility, []);
            for (var step = 0; step < 200; step++)
            {
                tree.Add(b: 50_000 * random.Next(21), new Tally(random.Next(3), 1 + random.Next(2)));
                tree.Add(b: 50_000 * random.Next(21), new Tally(1 + random.Next(2), 0));
                var anew = new CountTree(utility, [.. tree.Cells()]);
                var low = random.Next(1_000_000);
                Assert.Equal(
                    (seed, anew.Best, anew.BestBetween(low, 1_000_000)),
                    (seed, tree.Best, tree.BestBetween(low, 1_000_000))
                );
            }
        }
    }

    [Fact]
    public void Values_that_arrive_sorted_keep_the_tree_shallow()
    {
        // A tree that did not rebalance would overflow the stack long before the end.
        var learner = Create(Utility.Default)
            .Taught(Enumerable.Range(0, 1_000_001).Select(b => new Outcome(0, b, b > 123_456)));

        Assert.Equal(123_456, learner.RuleFor(0).Threshold);
    }

    [Fact]
    public void The_policy_states_the_mean_utility_and_the_bound()
    {
        var level = Create(Utility.Default)
            .Taught([new(0, 700_000, true), new(0, 600_000, false), new(0, 800_000, true), new(0, 700_000, false)])
            .CurrentPolicy()
            .Levels[0];

        Assert.Equal(
            (new Tally(2, 2), 600_000, 800_000, 0.5),
            (level.Outcomes, level.LowestB, level.HighestB, level.MeanUtility)
        );
        Assert.Equal(2 * 4 * Math.Sqrt(Math.Log(80) / 8), level.UtilityGapBound.Value, 12);
    }

    private static Learner Create(Utility utility) =>
        Learner.Create(1, new LearnerSettings(LearnerKind.Threshold, utility));
}
