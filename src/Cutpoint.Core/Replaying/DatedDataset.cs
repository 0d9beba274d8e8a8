using Cutpoint.Core.Judging;
using Cutpoint.Core.Timing;

namespace Cutpoint.Core.Replaying;

/// <summary>A past case with its dates, which are <see cref="DateOnly.DayNumber"/>s.</summary>
/// <param name="Case">Its outcome means something only if it was reported, or the case is scored.</param>
/// <param name="OutcomeDay">When the outcome was reported; null if it never was.</param>
/// <param name="Scored">It is among the cases on which regret is measured.</param>
public readonly record struct DatedPastCase(PastCase Case, int Day, int? OutcomeDay, bool Scored = true)
{
    /// <summary>With its outcome, if that was ever reported.</summary>
    internal DatedCase ToDated() =>
        OutcomeDay is { } known
            ? new(Moment.StartOf(Day), Case.Level, Case.B, Case.Y, Moment.StartOf(known))
            : new(Moment.StartOf(Day), Case.Level, Case.B, Y: null);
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

    public Dataset Scored() =>
        new(Levels, [.. Cases.Where(past => past.Scored).Select(past => past.Case)], HasHuman, HasAssisted)
        {
            Groups = Groups?.Where((_, index) => Cases[index].Scored).ToList(),
        };
}
