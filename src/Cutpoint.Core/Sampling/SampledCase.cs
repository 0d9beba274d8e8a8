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

    /// <summary>Null for a young case too: its outcome is one that came early, and no fair sample.</summary>
    public readonly double? Scored => IsMature && Y.HasValue ? (Y.GetValueOrDefault() ? 1 : 0) : null;

    /// <summary>It is scored, or others are scored in its place.</summary>
    public readonly bool IsDue => Scored is not null || Weight == 0;
}
