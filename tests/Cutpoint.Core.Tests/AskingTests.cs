using Cutpoint.Core.Diagnostics;

namespace Cutpoint.Core.Tests;

public class AskingTests
{
    public static TheoryData<int> Worlds => [.. Enumerable.Range(0, AskingWorld.All.Length)];

    [Theory]
    [MemberData(nameof(Worlds))]
    public void Whoever_skips_the_rule_ends_ahead_of_the_model(int world) =>
        Assert.All(["pooled", "adaptive"], learner =>
            Assert.All(AskingWorld.All[world].FinalGains(learner, rows: 3000, Enumerable.Range(100, 10)), gain =>
                Assert.True(gain > 0, $"{gain}")
            )
        );

    [Theory]
    [MemberData(nameof(Worlds))]
    public void Whoever_skips_the_intervals_cover(int world)
    {
        var (backtest, live) = AskingWorld.All[world].Coverage(rows: 300, Enumerable.Range(100, 200));

        Assert.InRange(backtest, 0.93, 1);
        Assert.InRange(live, 0.93, 1);
    }

    [Fact]
    public void The_cases_needed_are_within_twice_those_at_which_most_pilots_reach_a_verdict()
    {
        var pilots = AskingWorld.Answering(RareWorlds.At(0.3) with { Spread = 1 }).Pilots();
        var truth = pilots.SizeOfMostVerdicts(Enumerable.Range(100, 60));

        var said = pilots.CasesNeeded(truth / 2, Enumerable.Range(200, 100));

        Assert.InRange(said[said.Count / 2], truth / 2, 2 * truth);
        Assert.True(said[0] > truth / 2);
    }

    [Fact]
    public void A_plan_from_b_and_y_is_within_twice_the_cases_that_its_pilots_need()
    {
        var (plan, pilot) = AskingWorld.Answering(RareWorlds.At(0.3) with { Spread = 0.85 }).Planned();

        var truth = pilot.Pilots().SizeOfMostVerdicts(Enumerable.Range(100, 30));

        Assert.InRange(plan.CasesNeeded.Value, truth / 2, 2 * truth);
    }

    [Theory]
    [InlineData(0.01, -0.01, 4100L)]
    [InlineData(0.01, 0.001, null)]
    [InlineData(0, -0.02, null)]
    [InlineData(-0.01, -0.03, null)]
    [InlineData(0.001, -0.019, null)]
    public void No_cases_are_needed_for_a_gain_that_is_clear_or_not_in_sight(double mean, double low, long? expected) =>
        Assert.Equal(expected, new Estimate(mean, low, (2 * mean) - low).CasesNeeded(1000));

    [Fact]
    public void The_table_sees_the_whole_gain_from_answers_in_a_band_and_a_few_outside_it()
    {
        var everyone = AskingWorld.Answering(RareWorlds.At(0.4));
        var inBand = everyone with { Skips = (each, _) => Math.Abs(each.B - 0.5) < 0.1 ? 0 : 0.8 };
        var onlyInBand = everyone with { Skips = (each, _) => Math.Abs(each.B - 0.5) < 0.11 ? 0 : 1 };

        var (truth, seen, partly) = (
            everyone.Choices(20_000, seed: 1),
            inBand.Choices(20_000, seed: 1),
            onlyInBand.Choices(20_000, seed: 1)
        );

        Assert.All(truth.Zip(seen), both =>
            Assert.InRange(both.First.Gain.Mean, both.Second.Gain.Low, both.Second.Gain.High)
        );
        Assert.Equal([1, 0.5, 0.3, 0], truth.Select(choice => Math.Round(choice.Share, 1)));
        Assert.InRange(truth[1].Kept.Value, truth[2].Kept.Value, 1);
        Assert.InRange(truth[3].Kept.Value, -0.05, 0.05);
        Assert.Equal([false, false, true, true], partly.Select(choice => choice.Gain is not null));
        Assert.All(partly, choice => Assert.Null(choice.Kept));
    }

    [Fact]
    public void Answers_that_say_nothing_are_worth_nothing()
    {
        var random = new Random(1);
        var guessing = AskingWorld.Answering(RareWorlds.At(0.4) with { Says = _ => random.NextDouble() });

        Assert.All(guessing.Choices(5000, seed: 2), choice =>
            Assert.Equal((true, null), (choice.Gain.Low < 0, choice.Kept))
        );
    }

    [Theory]
    [InlineData(300_000, 0, 0, true)]
    [InlineData(299_999, 0, 0, false)]
    [InlineData(700_000, 5, 5, true)]
    [InlineData(700_001, 5, 5, false)]
    [InlineData(500_000, 1, 9, false)]
    [InlineData(790_000, 1, 9, false)]
    [InlineData(800_000, 1, 9, true)]
    [InlineData(950_000, 1, 9, true)]
    [InlineData(960_000, 1, 9, false)]
    [InlineData(1_000_000, 1, 9, false)]
    public void The_band_moves_in_log_odds_with_the_break_even_of_the_case(int b, long gain, long loss, bool isAsked) =>
        Assert.Equal(
            isAsked,
            AskingRule.Required.With(null, [0.3, 0.7], null).Covers(b, new Stakes(gain, loss), Utility.Default)
        );
}
