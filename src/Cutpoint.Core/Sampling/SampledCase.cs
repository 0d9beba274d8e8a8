using Cutpoint.Core.Counting;

namespace Cutpoint.Core.Sampling;

/// <summary>A case as it counts in a <see cref="Sample"/>.</summary>
/// <param name="Y">Reported or assumed.</param>
/// <param name="Weight">0 if it was lost to follow-up, and above 1 if its outcome also stands for lost cases.</param>
/// <param name="Outcomes">Its mature outcome at that weight, in the whole numbers that learners and tests take.</param>
internal record struct SampledCase(Case Case, bool? Y, bool IsMature, double Weight, Tally Outcomes)
{
    /// <summary>A field, so that reading a part of it copies nothing.</summary>
    public Case Case = Case;

    /// <summary>
    /// Stands for its subject in sums by subject, and is 0 for a subject's only case, which needs no such sum. These
    /// numbers rise, so a table of them misses the processor's cache less often than one of keys.
    /// </summary>
    public int Cluster { get; set; }

    /// <summary>A young case is not: its outcome is one that came early, and no fair sample.</summary>
    public readonly bool IsScored => IsMature && Y.HasValue;

    /// <summary>Its outcome, if it <see cref="IsScored"/>.</summary>
    public readonly double? Scored => IsScored ? (Y.GetValueOrDefault() ? 1 : 0) : null;

    /// <summary>It is scored, or others are scored in its place.</summary>
    public readonly bool IsDue => IsScored || Weight == 0;
}
