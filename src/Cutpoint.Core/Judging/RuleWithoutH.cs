using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Learning;

namespace Cutpoint.Core.Judging;

/// <summary>The threshold for cases without h, with the others that their outcomes cannot tell from it.</summary>
public sealed record RuleWithoutH(double Threshold, ThresholdRange Range)
{
    /// <summary>Null if the policy has none.</summary>
    internal static RuleWithoutH? Of(Policy policy, Evidence evidence, Utility utility) =>
        policy.WithoutH?.Levels[0].Rule.Threshold is { } threshold
            ? new(
                Millionths.ToDouble(threshold),
                ThresholdRange.Of(evidence.WithoutH, threshold, utility, evidence.DesignEffect)
            )
            : null;
}
