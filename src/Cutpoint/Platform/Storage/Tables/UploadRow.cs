namespace Cutpoint.Platform.Storage.Tables;

/// <summary>The numbers are stored.</summary>
internal enum UploadState
{
    /// <summary>Its bytes are still being stored.</summary>
    Arriving = 0,

    /// <summary>It is there, and nothing has been asked of it.</summary>
    Uploaded = 1,
    Waiting = 2,
    Running = 3,
    Done = 4,
    Failed = 5,
}

/// <summary>A file that is kept for a while, for a backtest or until it is imported, and its latest backtest.</summary>
internal sealed class UploadRow
{
    public required string Id { get; init; }

    public required string Owner { get; init; }

    public required bool IsBacktest { get; init; }

    public required string? FileName { get; init; }

    public required string Sha256 { get; init; }

    public required string? Sheet { get; init; }

    /// <summary>JSON, as are the next three.</summary>
    public required string Preview { get; init; }

    /// <summary>The console's form as it was last sent, to show again.</summary>
    public string? Form { get; init; }

    public string? Plan { get; init; }

    /// <summary>The report, or why there is none.</summary>
    public string? Result { get; init; }

    /// <summary>The verdict or the error, for lists.</summary>
    public string? Summary { get; init; }

    public required long CreatedAt { get; init; }

    public required long ExpiresAt { get; init; }

    public UploadState State { get; init; }

    /// <summary>
    /// Random, and new whenever the backtest is started or taken over. Only its holder may write the result.
    /// </summary>
    public long RunId { get; init; }

    /// <summary>How often this plan has been begun.</summary>
    public int Attempts { get; init; }

    public double? Progress { get; init; }

    /// <summary>The run's last heartbeat, or its end.</summary>
    public long TouchedAt { get; init; }

    /// <summary>With the next two, the last run that had finished when a new one was asked for.</summary>
    public string? EarlierPlan { get; init; }

    public string? EarlierResult { get; init; }

    public long? EarlierEndedAt { get; init; }

    /// <summary>The last run that has a report, even if a later one runs or has failed.</summary>
    public FinishedRun? LastFinished() =>
        State == UploadState.Done ? new(Plan!, Result!, TouchedAt)
        : EarlierEndedAt is { } endedAt ? new(EarlierPlan!, EarlierResult!, endedAt)
        : null;
}

internal sealed record FinishedRun(string Plan, string Result, long EndedAt);

/// <summary>A part of an upload's unpacked content, compressed by itself.</summary>
internal sealed class UploadChunk
{
    public required string UploadId { get; init; }

    public required int Number { get; init; }

    public required byte[] Bytes { get; init; }
}
