using System.Text.Json;
using Cutpoint.Core.Learning;
using Cutpoint.Core.Replaying;
using Cutpoint.Core.Simulating;

namespace Cutpoint.Core.Tests;

public class ReplayTests
{
    [Fact]
    public void A_seed_gives_the_same_figures_on_any_number_of_threads()
    {
        var data = Samples.Dataset(4, new Simulation().Cases().Take(300));
        string Figures(int threads, long seed) =>
            JsonSerializer.Serialize(
                data.Replay(
                    new()
                    {
                        Runs = 12,
                        Threads = threads,
                        Seed = seed,
                    }
                )
            );

        Assert.Equal(Figures(1, 7), Figures(5, 7));
        Assert.NotEqual(Figures(1, 7), Figures(1, 8));
    }

    [Theory]
    [InlineData(0, FeedbackMode.Full, 2)]
    [InlineData(2, FeedbackMode.Full, 6)]
    [InlineData(int.MaxValue, FeedbackMode.Full, 10)]
    [InlineData(0, FeedbackMode.Selective, 10)]
    public void It_decides_before_it_learns_and_learns_only_what_has_arrived(
        int delay,
        FeedbackMode feedback,
        double regret
    )
    {
        // The model refuses all five; each refusal loses 2 until the first outcome is in.
        var data = Samples.Dataset(1, Enumerable.Repeat(new PastCase(1, 300_000, 0, true), 5));

        var result = data.Replay(
            new()
            {
                InOrder = true,
                Delay = delay,
                Feedback = feedback,
                Learners = ["threshold", "model"],
            }
        );

        Assert.Equal([regret, 10], result.Learners.Select(learner => learner.Regret));
        Assert.Equal((5 - regret) / 5, result.Learners[0].MeanUtility, 12);
    }

    [Fact]
    public void The_verdict_says_when_no_learner_beat_the_model()
    {
        var calibrated = Samples.Dataset(
            1,
            new Simulation { LevelCount = 1 }
                .Cases()
                .Take(300)
        );
        var useless = Samples.Dataset(1, calibrated.Cases.Select(past => past with { B = past.B / 100 }));

        Assert.Contains("no learner beat the model on this file", calibrated.Replay(new() { Runs = 10 }).Verdict.Text);
        Assert.Matches(
            "pooled|adaptive",
            calibrated.Replay(new() { Runs = 2, Feedback = FeedbackMode.Selective }).Verdict.Recommended
        );
        Assert.True(useless.Replay(new() { Runs = 10 }).Verdict.BeatsModel);
    }

    [Fact]
    public void With_more_values_of_b_the_contextual_regret_grows_and_the_threshold_regret_levels_off()
    {
        double[] Regrets(int values) =>
            [
                .. Samples
                    .Dataset(
                        4,
                        new Simulation { BValues = values }
                            .Cases()
                            .Take(10_000)
                    )
                    .Replay(new() { Runs = 30, Learners = ["contextual", "threshold"] })
                    .Learners.Select(learner => learner.Regret),
            ];

        var few = Regrets(10);
        var some = Regrets(100);
        var many = Regrets(1000);

        Assert.True(some[0] > 3 * few[0] && many[0] > 3 * some[0], $"contextual: {few[0]}, {some[0]}, {many[0]}");
        Assert.True(many[1] < 1.3 * some[1], $"threshold: {some[1]}, {many[1]}");
    }
}
