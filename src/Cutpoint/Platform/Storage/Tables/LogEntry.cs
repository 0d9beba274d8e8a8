using Cutpoint.Core.Timing;

namespace Cutpoint.Platform.Storage.Tables;

/// <summary>The numbers are stored.</summary>
internal enum EntryKind
{
    Settings = 0,
    Outcome = 1,
    Correction = 2,
    Withdrawal = 3,
    Import = 4,
    Pin = 5,
    Unpin = 6,
    Day = 7,
    Undo = 8,
    Action = 9,
    Proposal = 10,
    Rejection = 11,
    Loss = 12,
    Scores = 13,
}

/// <summary>Whether an entry's case was acted on. The numbers are stored.</summary>
[Flags]
internal enum Acting
{
    None = 0,
    Before = 1,
    After = 2,

    /// <summary>Its decision was 0.</summary>
    Declined = 4,
}

/// <summary>What a report stated, as against what it left as it was. The numbers are stored.</summary>
[Flags]
internal enum ReportedFields
{
    /// <summary>Nobody reported it: the undoing of a file restored it.</summary>
    None = 0,
    Outcome = 1,

    /// <summary>It corrects the outcome's date, also where the outcome is the same.</summary>
    Date = 2,
    Action = 4,

    /// <summary>The last contact with a case that has no outcome.</summary>
    Loss = 8,
    Value = 16,
}

/// <summary>One change to a deployment. Entries are numbered from 0 without gaps, and only an erasure changes one.</summary>
internal sealed class LogEntry
{
    public required long DeploymentId { get; init; }

    public required long Version { get; init; }

    public required EntryKind Kind { get; init; }

    /// <summary>
    /// Also the stamp by which a lost entry is told from the one that took its number, so it comes from the real clock.
    /// </summary>
    public required long CreatedAt { get; init; }

    public required string CreatedBy { get; init; }

    public string? InteractionId { get; init; }

    public int? Level { get; init; }

    public int? B { get; init; }

    /// <summary>The score with which the case counts, if the model has been switched and that is not its own.</summary>
    public int? CountedB { get; set; }

    /// <summary>The outcome that this entry adds to the counts.</summary>
    public bool? Y { get; init; }

    /// <summary>The outcome that this entry takes out of the counts.</summary>
    public bool? PreviousY { get; init; }

    public bool? Action { get; init; }

    /// <summary>The case's date. This and the next two are null in entries of 1.0.0.</summary>
    public long? DecidedAt { get; init; }

    /// <summary>When the outcome became known. Without one, the last contact with a lost case.</summary>
    public long? OutcomeAt { get; init; }

    public Acting? Acting { get; init; }

    /// <summary>
    /// As the case had it before. This and the next let a file be undone, and are null in entries of 1.0.0.
    /// </summary>
    public bool? PreviousAction { get; init; }

    public long? PreviousOutcomeAt { get; init; }

    /// <summary>What the case brought, as the entry leaves it and as it was before. No policy depends on them.</summary>
    public long? Value { get; init; }

    public long? PreviousValue { get; init; }

    /// <summary>
    /// The entry before this one about the same interaction; the chain saves an index on the busiest table.
    /// </summary>
    public long? PreviousVersion { get; init; }

    /// <summary>Null in entries of 1.0.0 and 1.1.0, and in those that are not about a case.</summary>
    public ReportedFields? Reported { get; init; }

    /// <summary>JSON, for the kinds that are not about an outcome.</summary>
    public string? Detail { get; init; }

    /// <summary>When its outcome became known, which for an entry of 1.0.0 is when it was reported.</summary>
    public long? KnownAt() => Y is not null && Acting is null ? CreatedAt : OutcomeAt;

    public LogChange ToChange() =>
        new(
            Version,
            CreatedAt,
            Kind,
            Level ?? 0,
            CountedB ?? B ?? 0,
            Y,
            PreviousY,
            DecidedAt ?? CreatedAt,
            OutcomeAt,
            PreviousOutcomeAt,
            Acting ?? default,
            Detail
        );
}

/// <summary>The part of an entry that a policy depends on, which is all that a rebuild reads.</summary>
internal readonly record struct LogChange(
    long Version,
    long Stamp,
    EntryKind Kind,
    int Level,
    int B,
    bool? Y,
    bool? PreviousY,
    long DecidedAt,
    long? OutcomeAt,
    long? PreviousOutcomeAt,
    Acting Acting,
    string? Detail
)
{
    /// <summary>The entry's case as the entry leaves it.</summary>
    public DatedCase After =>
        new(
            DecidedAt,
            Level,
            B,
            Y,
            OutcomeAt,
            Acted: Acting.HasFlag(Acting.After),
            Declined: Acting.HasFlag(Acting.Declined)
        )
        {
            LostAt = Y is null ? OutcomeAt : null,
        };

    public DatedCase Before =>
        After with
        {
            Y = PreviousY,
            OutcomeAt = PreviousOutcomeAt,
            LostAt = PreviousY is null ? PreviousOutcomeAt : null,
            Acted = Acting.HasFlag(Acting.Before),
        };
}
