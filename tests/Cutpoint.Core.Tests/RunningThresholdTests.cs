using Cutpoint.Core.Counting;
using Cutpoint.Core.Judging;
using Cutpoint.Core.Learning;

namespace Cutpoint.Core.Tests;

public class RunningThresholdTests
{
    [Fact]
    public void It_has_the_learners_threshold_after_every_outcome_also_with_ties_weights_drift_and_stakes()
    {
        for (var seed = 0; seed < 120; seed++)
        {
            var random = new Random(seed);
            var utility = new Utility(random.Next(1, 5), -random.Next(1, 5), 0, 0);
            var running = new RunningThreshold(utility, maxErrors: random.Next(1, 30));
            var learner = Learner.Create(1, new LearnerSettings(LearnerKind.Threshold, utility));
            var step = Millionths.One / new[] { 2, 10, 200 }[seed % 3];
            var (reversedFrom, stakesFrom) = (random.Next(3000), random.Next(6000));
            for (var row = 0; row < 2000; row++)
            {
                var b = random.Next((Millionths.One / step) + 1) * step;
                var y = random.Next(Millionths.One) < b == row < reversedFrom;
                var weight = seed % 2 == 0 ? 1 : random.Next(4);
                var outcomes = y ? new Tally(0, weight) : new Tally(weight, 0);
                running.Add(b, outcomes);
                learner.Add(level: 0, b, outcomes);

                var stakes = row >= stakesFrom ? new Stakes(random.Next(1, 9), random.Next(1, 9)) : default;
                var threshold = learner.RuleFor(level: 0, stakes).Threshold;
                Assert.False(threshold >= 0 && running.Accepts(threshold, stakes), $"seed {seed}, row {row}");
                Assert.True(
                    threshold == Millionths.One || running.Accepts(threshold + 1, stakes),
                    $"seed {seed}, row {row}"
                );
            }
        }
    }
}
