using Cutpoint.Core.Counting;
using Cutpoint.Core.Learning;
using Cutpoint.Core.Numerics;

namespace Cutpoint.Core.Tests;

public class YoungRuleTests
{
    public static MatrixTheoryData<string, FeedbackMode> Learners =>
        new(["pooled", "adaptive"], [FeedbackMode.Full, FeedbackMode.Selective]);

    [Theory]
    [MemberData(nameof(Learners))]
    public void Bad_news_never_lowers_a_threshold_whatever_came_before(string name, FeedbackMode feedback)
    {
        for (var seed = 0; seed < 100; seed++)
        {
            var random = new SeededRandom(seed);
            var learner = Newest(name, new Utility(1, -1 - random.Next(9), 0, 0), feedback);
            for (var outcomes = 0; outcomes < YoungRule.MaxOutcomes; outcomes++)
            {
                var before = ThresholdsOf(learner);
                var y = random.Next(2) == 1;
                learner.Add(random.Next(4), random.Next(Millionths.One + 1), Tally.Of(y));

                Assert.True(
                    y || before.Zip(ThresholdsOf(learner)).All(both => both.Second >= both.First),
                    $"Seed {seed}"
                );
            }
        }
    }

    [Theory]
    [MemberData(nameof(Learners))]
    public void With_a_sound_model_under_one_start_in_100_reaches_always_or_never(string name, FeedbackMode feedback)
    {
        const int Starts = 300;

        var extreme = Enumerable.Range(10_000, Starts).Count(seed => ReachesAnExtreme(name, feedback, seed));

        Assert.InRange(extreme, 0, (Starts / 100) - 1);
    }

    /// <summary>A lender's first 50 outcomes, with a calibrated model.</summary>
    private static bool ReachesAnExtreme(string name, FeedbackMode feedback, int seed)
    {
        var random = new SeededRandom(seed);
        var learner = Newest(name, new Utility(1, -4, 0, 0), feedback);
        for (var outcomes = 0; outcomes < 50; )
        {
            var level = random.Next(4);
            var chance = PortableMath.Logistic(3.5 * random.NextDouble());
            var b = (int)(chance * Millionths.One);
            if (
                feedback == FeedbackMode.Selective
                && random.Next(Millionths.One) >= learner.RuleFor(level).Probability(b)
            )
            {
                continue;
            }

            learner.Add(level, b, Tally.Of(random.NextDouble() < chance));
            outcomes++;
            if (ThresholdsOf(learner).Exists(threshold => threshold is < 10_000 or > 999_000))
                return true;
        }

        return false;
    }

    private static Learner Newest(string name, Utility utility, FeedbackMode feedback) =>
        Learner.Create(4, new LearnerSettings(LearnerKind.Named(name).NewestFor(Levels.Default), utility, feedback));

    private static List<int> ThresholdsOf(Learner learner) =>
        [.. Enumerable.Range(0, 4).Select(level => learner.RuleFor(level).Threshold)];
}
