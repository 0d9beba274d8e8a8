using System.Collections.Concurrent;
using Cutpoint.Core;
using Cutpoint.Core.Timing;
using Cutpoint.Deployments;
using Cutpoint.Features.CaseLinks;
using Cutpoint.Features.Importing;
using Cutpoint.Features.Interactions;
using Cutpoint.Features.Uploads;
using Cutpoint.Platform.Access;
using Cutpoint.Platform.Errors;
using Cutpoint.Platform.Storage;
using Cutpoint.Platform.Storage.Tables;

namespace Cutpoint.Features.Erasing;

/// <summary>
/// Makes cases anonymous, in short transactions. The request is stored first, and each step can be repeated, so any
/// process finishes what a killed one began.
/// </summary>
internal sealed class Eraser(
    DeploymentRegistry registry,
    ErasureStore store,
    ImportLease lease,
    UploadManager uploads,
    GroupStore groups,
    GroupRegistry groupRegistry,
    LinkLifetime linkLifetime,
    TimeProvider clock
)
{
    /// <summary>How many ids one scan holds.</summary>
    private const int CasesPerScan = 100_000;

    private readonly ConcurrentDictionary<long, bool> running = [];

    /// <summary>By deployment, the time before which nothing was left to erase.</summary>
    private readonly ConcurrentDictionary<long, long> retainedFrom = [];

    public Task<ErasureResult> EraseAsync(string name, ErasureRequest request, Caller caller)
    {
        if ((request.Subject is null) == (request.Id is null))
        {
            throw ErrorCode.MissingField.At(
                "subject",
                "Name a subject or a case, and not both.",
                "either subject or id"
            );
        }
        var named = request.Id is { } id ? InteractionId.Check(id) : InteractionId.Check(request.Subject!, "subject");
        var reason = Reason.Checked(request.Reason)
            ?? throw ErrorCode.MissingField.At("reason", "An erasure needs a reason.", "a sentence in reason");
        return registry.UseAsync(name, caller, async deployment =>
        {
            var erasure = New(deployment, request.Subject, request.Id, decidedBefore: null);
            var cases = await BeginAsync(
                deployment,
                erasure,
                Redaction.OfSentence(reason, SubjectNames.LogicalId(named)),
                caller,
                CancellationToken.None
            );
            return new ErasureResult(deployment.Name, cases);
        });
    }

    /// <summary>Those that a process left unfinished, and then the cases that have passed their deployment's retention.</summary>
    public async Task KeepUpAsync(CancellationToken stopping)
    {
        foreach (var erasure in (await store.ListAsync()).Where(each => !running.ContainsKey(each.Id)))
        {
            if (registry.All.FirstOrDefault(each => each.Id == erasure.DeploymentId) is { } deployment)
                await RunAsync(deployment, erasure, stopping);
        }

        foreach (var deployment in registry.All)
        {
            if (deployment.Current.Settings.RetentionDays is not { } days)
                continue;
            var from = Moment.StartOf(Moment.DayOf(Timestamp.Of(clock)) - days);
            if (retainedFrom.GetValueOrDefault(deployment.Id) == from)
                continue;
            var erasure = New(deployment, subject: null, id: null, from);
            if (await store.FindAsync(deployment.Id, TargetOf(erasure, deployment), limit: 1, stopping) is not [])
            {
                var reason = $"They were over {Figures.Count(days, "day")} old";
                await BeginAsync(deployment, erasure, reason, Caller.System, stopping);
            }
            retainedFrom[deployment.Id] = from;
        }
    }

    private static OpenErasure New(Deployment deployment, string? subject, string? id, long? decidedBefore) =>
        new()
        {
            Id = Random.Shared.NextInt64(),
            DeploymentId = deployment.Id,
            AuditEventId = 0,
            Subject = subject,
            InteractionId = id,
            DecidedBefore = decidedBefore,
        };

    private static ErasureTarget TargetOf(OpenErasure erasure, Deployment deployment) =>
        new(
            erasure.Subject is { } subject ? SubjectNames.AllOf(subject, deployment) : null,
            erasure.InteractionId,
            erasure.DecidedBefore
        );

    private async Task<long> BeginAsync(
        Deployment deployment,
        OpenErasure erasure,
        string reason,
        Caller caller,
        CancellationToken cancellation
    )
    {
        var audit = new AuditEvent
        {
            Kind = AuditEventKind.CasesErased,
            CreatedAt = Timestamp.Now,
            CreatedBy = caller.Name,
            Deployment = deployment.Name,
            Interactions = 0,
            Label = reason,
        };
        running[erasure.Id] = true;
        try
        {
            await store.OpenAsync(erasure, audit);
            return await RunAsync(deployment, erasure, cancellation);
        }
        finally
        {
            running.TryRemove(erasure.Id, out _);
        }
    }

    private async Task<long> RunAsync(Deployment deployment, OpenErasure erasure, CancellationToken cancellation)
    {
        var target = TargetOf(erasure, deployment);

        // Old cases have no links left, and uploads expire by themselves.
        var isOfPerson = erasure.DecidedBefore is null;
        if (isOfPerson)
            await RevokeAsync(deployment, target.Id is null ? [] : [target.Id], target.Subjects ?? [], cancellation);

        while (await store.FindAsync(deployment.Id, target, CasesPerScan, cancellation) is [_, ..] ids)
        {
            if (target.Subjects is not null)
                await RevokeAsync(deployment, ids, subjects: [], cancellation);
            foreach (var chunk in ids.Chunk(ErasureStore.ChunkRows))
            {
                await AloneAsync(
                    deployment,
                    transaction => ErasureStore.EraseAsync(transaction, erasure, chunk),
                    cancellation
                );
            }
        }

        await store.EraseOrphansAsync(deployment.Id, cancellation);
        await EraseUnusedGroupsAsync(deployment, cancellation);
        return await store.CloseAsync(erasure);
    }

    /// <summary>Ends the links, uploads and quotations that have these, while they are still known.</summary>
    private async Task RevokeAsync(
        Deployment deployment,
        List<string> ids,
        string[] subjects,
        CancellationToken cancellation
    )
    {
        var until = Timestamp.Of(clock) + (long)linkLifetime.Value.TotalMicroseconds;
        foreach (var chunk in CaseLinker.RevocationNames(deployment, ids, subjects).Chunk(ErasureStore.ChunkRows))
            await LockedAsync(deployment, transaction => UsedTokenStore.RevokeAsync(transaction, chunk, until));

        HashSet<string> names = [.. ids, .. subjects];
        await uploads.RemoveNamingAsync(names, cancellation);
        await LockedAsync(deployment, transaction =>
            KeptBacktestStore.RewriteAsync(transaction, deployment.Id, json =>
                Redaction.OfReport(json, values: new HashSet<string>(), names)
            )
        );
    }

    /// <summary>A value that other cases have says nothing of the erased ones, and stays.</summary>
    private async Task EraseUnusedGroupsAsync(Deployment deployment, CancellationToken cancellation)
    {
        var known = await groups.ListAsync(deployment.Id);
        var inUse = await store
            .GroupsAsync(deployment.Id, cancellation)
            .SelectMany(CaseGroups.FromJson)
            .ToHashSetAsync(cancellationToken: cancellation);
        var unused = known.FindAll(each => !inUse.Contains(each));
        var values = unused.Select(each => each.Value).Except(inUse.Select(each => each.Value)).ToHashSet();
        await LockedAsync(deployment, async transaction =>
        {
            await KeptBacktestStore.RewriteAsync(transaction, deployment.Id, json =>
                Redaction.OfReport(json, values, names: new HashSet<string>())
            );
            foreach (var value in unused)
                await GroupStore.RemoveAsync(transaction, deployment.Id, value);
        });
        groupRegistry.Forget(deployment);
    }

    /// <summary>An import holds ids while it runs, so this takes its turn among them.</summary>
    private Task<long> AloneAsync(
        Deployment deployment,
        Func<Transaction, Task> write,
        CancellationToken cancellation
    ) => lease.RunAsync(deployment, correct: false, (import, _) => LockedAsync(deployment, async transaction =>
                {
                    await OpenImportStore.CloseAsync(transaction, import);
                    await write(transaction);
                }), cancellation);

    private static Task<long> LockedAsync(Deployment deployment, Func<Transaction, Task> write) =>
        deployment.WriteLogAsync(async log =>
        {
            await write(log.Transaction);
            return log.Version;
        });
}
