using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Sampling;
using static System.FormattableString;

namespace Cutpoint.Core.Warnings;

/// <summary>A placeholder such as "unknown" passes for one patient, whose many cases then count for little.</summary>
internal static class SubjectCheck
{
    public const string Code = "subject_too_common";

    private const int MinCases = 30;
    private const int TimesTheNext = 10;

    /// <summary>Below it, the intervals are hardly wider for it.</summary>
    private const double MinDesignEffect = 2;

    public static Finding? Warning(Sample sample)
    {
        if (sample.DesignEffectOfSubjects < MinDesignEffect)
            return null;

        var sizes = sample
            .Cases.Where(each => each.Cluster != Subjects.None)
            .CountBy(each => each.Cluster)
            .Select(subject => subject.Value)
            .OrderDescending()
            .Take(2)
            .ToList();
        var (largest, next) = (sizes[0], sizes is [_, var second] ? second : 1);
        if (largest < Math.Max(MinCases, TimesTheNext * next))
            return null;

        return new Finding(
            Code,
            Invariant(
                $"One subject has {largest:N0} of the {sample.Count:N0} cases, and no other has more than {next:N0}. Its cases count as one, which widens every interval, and a trial puts them all into one arm."
            ),
            "If that name only stands for an unknown person, leave the subject empty in such cases."
        );
    }
}
