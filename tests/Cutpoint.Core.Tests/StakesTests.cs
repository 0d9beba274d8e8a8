using Cutpoint.Core.Learning;

namespace Cutpoint.Core.Tests;

public class StakesTests
{
    public static TheoryData<string> Learners => [.. LearnerKind.Names];

    public static TheoryData<int> Worlds => [.. Enumerable.Range(0, StakesWorld.All.Length)];

    [Fact]
    public void At_any_stakes_threshold_equals_brute_force_whatever_it_learns_later()
    {
        for (var seed = 0; seed < 400; seed++)
        {
            var random = new Random(seed);
            var utility = Samples.Utility(random);
            var outcomes = Samples.Outcomes(random, levels: 2, random.Next(seed % 4 == 0 ? 3000 : 40), utility);
            var learner = Learner.Create(2, new(LearnerKind.Threshold, utility)).Taught(outcomes);
            var policy = learner.CurrentPolicy();
            learner.Taught(Samples.Outcomes(random, levels: 2, count: 200, utility));

            for (var asked = 0; asked < 12; asked++)
            {
                var (other, level) = (Samples.AnyUtility(random), random.Next(2));
                var plain = new BruteForce(other.Gain, other.Loss);
                outcomes.FindAll(each => each.Level == level).ForEach(each => plain.Add(each.B, each.Y));

                Assert.Equal((seed, plain.Threshold()), (seed, policy.RuleFor(level, other.Stakes).Threshold));
            }
        }
    }

    [Theory]
    [MemberData(nameof(Learners))]
    public void Stakes_equal_to_the_utility_change_no_rule_and_a_higher_break_even_never_lowers_a_threshold(string name)
    {
        for (var seed = 0; seed < 150; seed++)
        {
            var random = new Random(seed);
            var utility = Samples.Utility(random);
            var kind = LearnerKind.Named(name).NewestFor(Levels.Default);
            var feedback = kind.Name is "pooled" or "adaptive" ? (FeedbackMode)(seed % 2) : FeedbackMode.Full;
            var learner = Learner
                .Create(4, new(kind, utility, feedback))
                .Taught(Samples.Outcomes(random, levels: 4, random.Next(seed % 3 == 0 ? 15 : 400), utility));
            var policy = learner.CurrentPolicy();
            var rising = Enumerable
                .Range(0, 10)
                .Select(_ => Samples.AnyUtility(random).Stakes)
                .Append(utility.Stakes)
                .ToList();
            rising.Sort(Stakes.ByBreakEven);

            foreach (var (level, own) in policy.Levels.Index())
            {
                var rules = rising.ConvertAll(stakes => policy.RuleFor(level, stakes));
                var thresholds = rules.ConvertAll(rule => rule.Threshold);
                var (b, draw) = (random.Next(Millionths.One), random.Next(50_000));

                Assert.Equal(own.Rule, policy.RuleFor(level, utility.Stakes));
                Assert.Equal(thresholds.Order(), thresholds);
                Assert.Equal(
                    rules.Select(rule => rule.Decide(b, draw)),
                    rising.Select(stakes => learner.Decide(level, b, draw, stakes))
                );
            }
        }
    }

    [Theory]
    [MemberData(nameof(Learners))]
    public void A_learner_and_its_policy_accept_exactly_the_cases_above_their_own_thresholds(string name)
    {
        for (var seed = 0; seed < 40; seed++)
        {
            var random = new Random(seed);
            var utility = Samples.Utility(random);
            var outcomes = Samples.Outcomes(random, levels: 4, random.Next(seed % 3 == 0 ? 15 : 400), utility);
            var settings = new LearnerSettings(LearnerKind.Named(name).NewestFor(Levels.Default), utility);
            Learner Taught() => Learner.Create(4, settings).Taught(outcomes);
            var (learner, policy, other) = (Taught(), Taught().CurrentPolicy(), Taught().CurrentPolicy());

            for (var number = 0; number < 200; number++)
            {
                var (level, stakes) = (random.Next(4), Samples.AnyUtility(random).Stakes);
                var threshold = other.RuleFor(level, stakes).Threshold;
                var atThreshold = Math.Clamp(threshold + random.Next(2), 0, Millionths.One);
                var b = number % 2 == 0 ? random.Next(Millionths.One) : atThreshold;

                Assert.Equal((seed, b > threshold), (seed, learner.Accepts(level, b, stakes)));
                Assert.Equal((seed, b > threshold), (seed, policy.Accepts(level, b, stakes)));
            }
        }
    }

    [Theory]
    [MemberData(nameof(Learners))]
    public void Before_any_outcome_the_model_decides_at_the_cases_own_break_even(string name)
    {
        var kind = LearnerKind.Named(name).NewestFor(Levels.Default);
        var policy = Learner.Create(4, new(kind, Utility.Default)).CurrentPolicy();

        // 2,250 / (941 + 2,250) is 70.5108%.
        Assert.InRange(policy.RuleFor(level: 2, new Stakes(941, 2250)).Threshold, 705_100, 705_116);
    }

    [Fact]
    public void Exploring_falls_with_the_root_of_the_loss_and_stops_at_the_cap()
    {
        var kind = LearnerKind.Adaptive.NewestFor(Levels.Default);
        var settings = new LearnerSettings(kind, new Utility(100, -400, 0, 0), FeedbackMode.Selective, 60_000)
        {
            MaxExploredLoss = 3600L * Millionths.One,
        };
        var policy = Learner.Create(4, settings).CurrentPolicy();
        int ChanceAt(long loss)
        {
            var rule = policy.RuleFor(level: 0, new Stakes(loss * Millionths.One / 4, loss * Millionths.One));
            return rule.Probability(rule.Threshold);
        }

        Assert.Equal([60_000, 60_000, 30_000, 20_000, 0], new long[] { 40, 400, 1600, 3600, 3604 }.Select(ChanceAt));
    }

    [Theory]
    [MemberData(nameof(Worlds))]
    public void Adaptive_gains_nine_tenths_of_what_a_regression_does(int world) =>
        Assert.InRange(StakesWorld.All[world].ShareOfRegression(rows: 10_000, Enumerable.Range(0, 3)), 0.9, 1.1);

    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    [InlineData(4)]
    public void Intervals_in_money_cover_the_truth_also_with_a_few_huge_cases(int world)
    {
        var (backtest, live) = StakesWorld.All[world].Coverage(rows: 300, Enumerable.Range(0, 200));

        Assert.InRange(Math.Min(backtest, live), 0.93, 1);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    public void The_chance_is_calibrated_on_cases_that_it_has_not_learned_from(int world) =>
        Assert.InRange(StakesWorld.All[world].CalibrationSlope(rows: 10_000, seed: 0), 0.9, 1.1);
}
