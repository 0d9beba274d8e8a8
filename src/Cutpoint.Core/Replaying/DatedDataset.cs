using Cutpoint.Core.Judging;
using Cutpoint.Core.Timing;

namespace Cutpoint.Core.Replaying;

/// <summary>A past case with its dates, which are <see cref="DateOnly.DayNumber"/>s.</summary>
/// <param name="Case">Its outcome means something only if it was reported, or the case is scored.</param>
/// <param name="OutcomeDay">When the outcome was reported; null if it never was.</param>
/// <param name="Scored">It is among the cases on which regret is measured.</param>
public readonly record struct DatedPastCase(PastCase Case, int Day, int? OutcomeDay, bool Scored = true)
{
    /// <summary>When it was last seen, if it was lost to follow-up.</summary>
    internal int? LostDay { get; init; }

    /// <summary>As in <see cref="Sampling.SampledCase"/>; null if no case was lost.</summary>
    internal double? Weight { get; init; }

    /// <summary>It is scored, or it was lost and others are scored in its place.</summary>
    internal bool IsDue => Scored || Weight is 0;

    /// <summary>When its outcome or its loss was reported; null if neither ever was.</summary>
    internal int? ReportDay => OutcomeDay ?? LostDay;

    /// <summary>With its outcome or its loss, if that was ever reported.</summary>
    internal DatedCase ToDated() =>
        OutcomeDay is { } known
            ? new(Moment.StartOf(Day), Case.Level, Case.B, Case.Y, Moment.StartOf(known))
            : new(Moment.StartOf(Day), Case.Level, Case.B, Y: null)
            {
                LostAt = LostDay is { } lost ? Moment.StartOf(lost) : null,
            };
}

/// <summary>Past cases in the order of their file, pending ones included.</summary>
public sealed record DatedDataset(
    Levels Levels,
    List<DatedPastCase> Cases,
    bool HasHuman = false,
    bool HasAssisted = false
)
{
    /// <summary>As in <see cref="Dataset.Groups"/>.</summary>
    public IReadOnlyList<IReadOnlyList<GroupValue>>? Groups { get; init; }

    /// <summary>As in <see cref="Dataset.SubjectKeys"/>.</summary>
    internal IReadOnlyList<long>? SubjectKeys { get; init; }

    public Dataset Scored() =>
        new(Levels, OfScored(Cases.ConvertAll(past => past.Case)), HasHuman, HasAssisted)
        {
            Groups = Groups is null ? null : OfScored(Groups),
            SubjectKeys = SubjectKeys is null ? null : OfScored(SubjectKeys),
            Weights = Cases.Exists(past => past.Weight is not null)
                ? OfScored(Cases.Select(past => past.Weight ?? 1))
                : null,
        };

    /// <summary>From one item for each case, one for each case of <see cref="Scored"/>.</summary>
    internal List<T> OfScored<T>(IEnumerable<T> items) => [.. items.Where((_, index) => Cases[index].IsDue)];
}
