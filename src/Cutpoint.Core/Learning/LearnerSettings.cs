namespace Cutpoint.Core.Learning;

/// <summary>Everything but the counts that a policy depends on.</summary>
public sealed record LearnerSettings(LearnerKind Kind, Utility Utility)
{
    public static LearnerSettings Default { get; } = new(LearnerKind.Threshold, Utility.Default);
}
