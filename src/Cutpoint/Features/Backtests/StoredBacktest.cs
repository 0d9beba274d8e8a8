using System.Text.Json;
using System.Text.Json.Serialization;
using Cutpoint.Features.Uploads;
using Cutpoint.Platform.Files;
using Cutpoint.Platform.Storage;
using Cutpoint.Platform.Storage.Tables;

namespace Cutpoint.Features.Backtests;

/// <summary>An uploaded file and its latest run. Only its uploader sees it, or the admins of all deployments once its uploader can no longer call.</summary>
/// <param name="State">uploaded, waiting, running, done or failed.</param>
/// <param name="Progress">From 0 to 1 while it is replayed.</param>
/// <param name="Summary">The verdict, or why it failed.</param>
/// <param name="ErrorCode">As in an error, if it failed. Null in a list, as are the next two.</param>
public sealed record StoredBacktest(
    string Id,
    string? FileName,
    string Sha256,
    DateTime CreatedAt,
    DateTime ExpiresAt,
    string State,
    double? Progress,
    string? Summary,
    string? ErrorCode = null,
    IReadOnlyList<ColumnPreview>? Columns = null,
    BacktestReport? Report = null
)
{
    /// <summary>The report of an earlier run, if the newest has failed. Left out otherwise.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public BacktestReport? EarlierReport { get; init; }

    internal static StoredBacktest Listed(UploadRow upload) =>
        new(
            upload.Id,
            upload.FileName,
            upload.Sha256,
            CreatedAt: Timestamp.ToUtc(upload.CreatedAt),
            ExpiresAt: Timestamp.ToUtc(upload.ExpiresAt),
            State: upload.State.ToString().ToLowerInvariant(),
            upload.Progress,
            upload.Summary
        );

    internal static StoredBacktest Whole(UploadRow upload) =>
        Listed(upload) with
        {
            ErrorCode =
                upload.State == UploadState.Failed
                    ? JsonSerializer.Deserialize<JsonElement>(upload.Result!).GetProperty("code").GetString()
                    : null,
            Columns = UploadManager.PreviewOf(upload).Columns,
            Report = upload.State == UploadState.Done ? Backtester.ResultOf(upload).Report : null,
            EarlierReport =
                upload.State == UploadState.Failed && upload.LastFinished() is { } run
                    ? Backtester.ResultOf(upload, run).Report
                    : null,
        };
}

internal sealed record BacktestList(IReadOnlyList<StoredBacktest> Items);
