using Cutpoint.Core.Counting;

namespace Cutpoint.Core.Learning;

/// <summary>The paper's Algorithm 1: in each level, the threshold that would have earned the most so far.</summary>
internal sealed class ThresholdLearner(Counts counts, LearnerSettings settings) : Learner(counts, settings)
{
    public override Rule RuleFor(int level) => new(Counts[level].Best.Threshold);
}
