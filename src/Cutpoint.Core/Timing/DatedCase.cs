namespace Cutpoint.Core.Timing;

/// <summary>A case as it stands, with all that its counting depends on. Its times are <see cref="Moment"/>s.</summary>
/// <param name="Y">The reported outcome, never an assumed one.</param>
/// <param name="OutcomeAt">When that became known, if anyone said.</param>
/// <param name="Acted">What the person did where that is known, and otherwise what was decided.</param>
/// <param name="Declined">The decision was 0, whatever the person did.</param>
public readonly record struct DatedCase(
    long DecidedAt,
    int Level,
    int B,
    bool? Y,
    long? OutcomeAt = null,
    bool Acted = true,
    bool Declined = false
)
{
    public int Day => Moment.DayOf(DecidedAt);

    public int? OutcomeDay => Y is not null && OutcomeAt is { } time ? Moment.DayOf(time) : null;

    /// <param name="decision">Null for a case from a file, which is taken as acted on unless its action says otherwise.</param>
    public static DatedCase Of(
        long decidedAt,
        int level,
        int b,
        bool? decision,
        bool? action,
        bool? y,
        long? outcomeAt
    ) => new(decidedAt, level, b, y, outcomeAt, Acted: action ?? decision ?? true, Declined: decision is false);
}
