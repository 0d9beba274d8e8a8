using System.Text.Json;
using Cutpoint.Core;
using Cutpoint.Platform.Access;
using Cutpoint.Platform.Http;
using Cutpoint.Platform.Storage;
using Cutpoint.Platform.Storage.Tables;

namespace Cutpoint.Features.Audit;

/// <summary>A deletion, an erasure, or the making or revoking of a key, with who did it and when.</summary>
/// <param name="Kind">deployment_deleted, cases_erased, key_created or key_revoked.</param>
/// <param name="By">`unknown` for a key from before the trail was kept.</param>
/// <param name="Deployment">The one that was deleted, or the only one that the key may use.</param>
/// <param name="Interactions">How many a deletion or an erasure took; null until they are counted, moments after it.</param>
/// <param name="Outcomes">How many of those had an outcome.</param>
public sealed record AuditEventView(
    long Id,
    string Kind,
    DateTime At,
    string By,
    string? Deployment,
    long? Interactions,
    long? Outcomes,
    long? LogEntries,
    string? KeyId,
    string? Role,
    string? Label
)
{
    /// <summary>What happened, for a person.</summary>
    internal string Describe() =>
        Kind == "cases_erased" ? DescribeErasure()
        : KeyId is null ? DescribeDeletion()
        : DescribeKey();

    internal static AuditEventView Of(AuditEvent row) =>
        new(
            row.Id,
            JsonNamingPolicy.SnakeCaseLower.ConvertName(row.Kind.ToString()),
            Timestamp.ToUtc(row.CreatedAt),
            By: row.CreatedBy,
            Deployment: row.Deployment,
            Interactions: row.Interactions,
            Outcomes: row.Outcomes,
            LogEntries: row.LogEntries,
            KeyId: row.KeyId,
            Role: ((Roles?)row.Role)?.Names(),
            Label: row.Label
        );

    private string DescribeErasure() => $"Erased {Figures.Count(Interactions ?? 0, "case")} of {Deployment}: {Label}";

    private string DescribeDeletion()
    {
        static string Count(long? count, string one, string many) => count == 1 ? $"1 {one}" : $"{count:N0} {many}";

        var cases = Interactions is null
            ? "interactions not counted yet"
            : $"{Count(Interactions, "interaction", "interactions")}, {Count(Outcomes, "outcome", "outcomes")}";
        return $"Deleted the deployment {Deployment}, with {cases} and {Count(LogEntries, "log entry", "log entries")}";
    }

    private string DescribeKey()
    {
        var action = Kind == "key_created" ? "Made" : "Revoked";
        var label = Label == "" ? "" : $" ({Label})";
        return $"{action} the {Role} key {KeyId} for {Deployment ?? "all deployments"}{label}";
    }
}

/// <param name="NextBefore">Pass it as `before` for the next page; null on the last.</param>
public sealed record AuditEventPage(IReadOnlyList<AuditEventView> Items, long? NextBefore);

/// <summary>What outlives a deployment's log. An admin of some deployments sees only what concerns those.</summary>
internal sealed class AuditTrail(AuditEventStore store)
{
    public async Task<AuditEventPage> PageAsync(long? before, int? limit, Caller caller)
    {
        var size = Paging.Limit(limit, 100);
        var events = await store.ListAsync(before, size + 1, caller.Deployments);
        return new AuditEventPage(
            [.. events.Take(size).Select(AuditEventView.Of)],
            events.Count > size ? events[size - 1].Id : null
        );
    }
}
