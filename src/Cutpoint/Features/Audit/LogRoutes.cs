using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using Cutpoint.Core;
using Cutpoint.Deployments;
using Cutpoint.Platform.Access;
using Cutpoint.Platform.Http;
using Cutpoint.Platform.Storage;
using Cutpoint.Platform.Storage.Tables;

namespace Cutpoint.Features.Audit;

/// <summary>One change to a deployment, with who made it and when.</summary>
/// <param name="Kind">settings, outcome, correction, withdrawal, loss, action, import, undo, scores, pin, unpin, proposal, rejection or day.</param>
/// <param name="Id">The interaction, for an outcome, correction, withdrawal, loss or action.</param>
/// <param name="Detail">The new settings, the pinned version, the size of the import, the version undone, or the day that began; with the reason, if one was given.</param>
public sealed record LogEntryView(
    long PolicyVersion,
    string Kind,
    DateTime At,
    string By,
    string? Id,
    int? Y,
    int? PreviousY,
    int? Action,
    JsonObject? Detail
)
{
    /// <summary>What deciding 1 really brought, where the entry says.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public decimal? Value { get; init; }

    internal static LogEntryView Of(LogEntry entry) =>
        new(
            entry.Version,
            entry.Kind.ToString().ToLowerInvariant(),
            Timestamp.ToUtc(entry.CreatedAt),
            By: entry.CreatedBy,
            Id: entry.InteractionId,
            Y: Bit.Of(entry.Y),
            PreviousY: Bit.Of(entry.PreviousY),
            Action: Bit.Of(entry.Action),
            entry.Detail is null ? null : DetailOf(entry.Kind, CensusDetail.Emptied(entry.Detail))
        )
        {
            Value = Amount.ToDecimal(entry.Value),
        };

    private static JsonObject DetailOf(EntryKind kind, string json) =>
        kind switch
        {
            EntryKind.Import => new JsonObject { ["rows"] = ImportDetail.FromJson(json).Rows },
            EntryKind.Undo => new JsonObject
            {
                ["undone"] = (long)JsonNode.Parse(json)!["undone"]!,
                ["reason"] = Reason.In(json),
            },
            EntryKind.Day => DayOf(CensusDetail.FromJson(json)),
            _ => WithoutCounts(JsonSerializer.Deserialize<JsonObject>(json)!),
        };

    private static JsonObject DayOf(CensusDetail census) =>
        new() { ["day"] = $"{DateOnly.FromDayNumber(census.Day):O}", ["recounted"] = census.IsRecount };

    private static JsonObject WithoutCounts(JsonObject detail)
    {
        detail.Remove("census");
        return detail;
    }
}

/// <param name="NextAfter">Pass it as `after` for the next page; null on the last.</param>
/// <param name="NextBefore">The same for `before`, with newestFirst.</param>
internal sealed record LogPage(IReadOnlyList<LogEntryView> Items, long? NextAfter, long? NextBefore);

internal static class LogRoutes
{
    public static void MapLog(this IEndpointRouteBuilder app) =>
        app.MapGet("/deployments/{name}/log", GetAsync)
            .WithTags("Policies")
            .Describe(
                "getLog",
                "Every change, with who and when. With outcomes=false, only what is not about one case or day",
                404
            );

    public static async Task<LogPage> PageAsync(
        this LogStore store,
        Deployment deployment,
        LogFilter filter,
        int size,
        CancellationToken cancellation
    )
    {
        var entries = await store.EntriesAsync(deployment.Id, filter, LogEntryView.Of, size + 1, cancellation);
        long? last = entries.Count > size ? entries[size - 1].PolicyVersion : null;
        return new LogPage(
            [.. entries.Take(size)],
            NextAfter: filter.NewestFirst ? null : last,
            NextBefore: filter.NewestFirst ? last : null
        );
    }

    private static async Task<LogPage> GetAsync(
        string name,
        long? after,
        long? before,
        bool? newestFirst,
        int? limit,
        bool? outcomes,
        Caller caller,
        DeploymentRegistry registry,
        LogStore store,
        CancellationToken cancellation
    )
    {
        var size = Paging.Limit(limit, 100);
        var filter = new LogFilter(
            after ?? -1,
            before ?? long.MaxValue,
            newestFirst ?? false,
            WithOutcomes: outcomes ?? true
        );
        return await store.PageAsync(await registry.GetAsync(name, caller), filter, size, cancellation);
    }
}
