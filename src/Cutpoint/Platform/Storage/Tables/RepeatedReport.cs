namespace Cutpoint.Platform.Storage.Tables;

/// <summary>
/// An outcome, a loss or an action that was reported although it was on record already. That makes no log entry, but
/// it must outlast the undoing of a file that said the same.
/// </summary>
internal sealed class RepeatedReport
{
    public required long DeploymentId { get; init; }

    public required string InteractionId { get; init; }

    /// <summary>The case's newest log entry at the time; 0 if it had none.</summary>
    public required long AfterVersion { get; init; }

    /// <summary>The outcome, with or without its date, or else the loss or the action.</summary>
    public required ReportedFields Reported { get; init; }

    public required bool Value { get; init; }

    /// <summary>The date that the outcome would have got if it had been new.</summary>
    public required long? OutcomeAt { get; init; }

    /// <summary>What the case brought, if the report said.</summary>
    public required long? Amount { get; init; }
}
