namespace Cutpoint.Platform.Storage.Tables;

/// <summary>
/// An outcome from a file that has passed the rules, and waits to be appended to the log once the whole file has.
/// </summary>
internal sealed class StagedOutcome
{
    public required long ImportId { get; init; }

    public required string InteractionId { get; init; }

    /// <summary>Its place among the file's staged outcomes, from 1.</summary>
    public required int Number { get; init; }

    /// <summary>Means nothing for a loss.</summary>
    public required bool Y { get; init; }

    public required bool? Action { get; init; }

    public required long? OutcomeAt { get; init; }

    public required long? Value { get; init; }

    /// <summary>The case's outcome when this one was checked against it.</summary>
    public required bool? PreviousY { get; init; }

    /// <summary>Null if 1.1.0 staged it.</summary>
    public required ReportedFields? Reported { get; init; }

    public required string CreatedBy { get; init; }

    /// <summary>Null if the row says that the case was lost to follow-up.</summary>
    public bool? Outcome() => Reported?.HasFlag(ReportedFields.Loss) is true ? null : Y;
}
