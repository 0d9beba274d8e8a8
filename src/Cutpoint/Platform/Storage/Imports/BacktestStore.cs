using Cutpoint.Platform.Storage.Tables;
using Microsoft.EntityFrameworkCore;

namespace Cutpoint.Platform.Storage;

/// <summary>A backtest that one replica has taken.</summary>
internal sealed record BacktestClaim(string Id, long RunId);

/// <summary>The queue of backtests. Any replica may take one that waits, or one whose runner has gone silent.</summary>
internal sealed class BacktestStore(Database database)
{
    private static readonly TimeSpan HeartbeatTimeout = TimeSpan.FromSeconds(15);

    private long Now => Timestamp.Of(database.Clock);

    /// <summary>Stops any run that has not finished. The last report is kept in case this run fails.</summary>
    public Task EnqueueAsync(string id, string plan, string? form, long expiresAt)
    {
        var runId = Random.Shared.NextInt64();
        return database.WriteAsync(context =>
            context
                .Uploads.Where(row => row.Id == id && row.ExpiresAt > 0)
                .ExecuteUpdateAsync(set =>
                    set.SetProperty(row => row.State, UploadState.Waiting)
                        .SetProperty(
                            row => row.EarlierPlan,
                            row => row.State == UploadState.Done ? row.Plan : row.EarlierPlan
                        )
                        .SetProperty(
                            row => row.EarlierResult,
                            row => row.State == UploadState.Done ? row.Result : row.EarlierResult
                        )
                        .SetProperty(
                            row => row.EarlierEndedAt,
                            row => row.State == UploadState.Done ? row.TouchedAt : row.EarlierEndedAt
                        )
                        .SetProperty(row => row.Plan, plan)
                        .SetProperty(row => row.Form, form)
                        .SetProperty(row => row.Result, (string?)null)
                        .SetProperty(row => row.Summary, (string?)null)
                        .SetProperty(row => row.Progress, (double?)null)
                        .SetProperty(row => row.Attempts, 0)
                        .SetProperty(row => row.RunId, runId)
                        .SetProperty(row => row.ExpiresAt, expiresAt)
                )
        );
    }

    /// <summary>Null if none waits, or another replica was quicker.</summary>
    public async Task<BacktestClaim?> TryClaimAsync()
    {
        if (await NextAsync() is not { } next)
            return null;

        var claim = next with { RunId = Random.Shared.NextInt64() };
        var now = Now;
        var taken = await database.WriteAsync(context =>
            Held(context, next)
                .ExecuteUpdateAsync(set =>
                    set.SetProperty(row => row.State, UploadState.Running)
                        .SetProperty(row => row.RunId, claim.RunId)
                        .SetProperty(row => row.Attempts, row => row.Attempts + 1)
                        .SetProperty(row => row.TouchedAt, now)
                )
        );
        return taken == 1 ? claim : null;
    }

    /// <summary>False if the run has been replaced, taken over or deleted.</summary>
    public async Task<bool> TouchAsync(BacktestClaim claim, double? progress)
    {
        var now = Now;
        var touched = await database.WriteAsync(context =>
            Held(context, claim)
                .ExecuteUpdateAsync(set =>
                    set.SetProperty(row => row.Progress, progress).SetProperty(row => row.TouchedAt, now)
                )
        );
        return touched == 1;
    }

    public Task FinishAsync(BacktestClaim claim, UploadState state, string summary, string result)
    {
        var now = Now;
        return database.WriteAsync(context =>
            Held(context, claim)
                .ExecuteUpdateAsync(set =>
                    set.SetProperty(row => row.State, state)
                        .SetProperty(row => row.Summary, summary)
                        .SetProperty(row => row.Result, result)
                        .SetProperty(row => row.Progress, (double?)null)
                        .SetProperty(row => row.TouchedAt, now)
                )
        );
    }

    private static IQueryable<UploadRow> Held(CutpointContext context, BacktestClaim claim) =>
        context.Uploads.Where(row =>
            row.Id == claim.Id
            && row.RunId == claim.RunId
            && row.ExpiresAt > 0
            && (row.State == UploadState.Waiting || row.State == UploadState.Running)
        );

    private async Task<BacktestClaim?> NextAsync()
    {
        var now = Now;
        var deadBefore = now - (long)HeartbeatTimeout.TotalMicroseconds;
        await using var context = database.CreateContext();
        return await context
            .Uploads.Where(row => row.ExpiresAt >= now)
            .Where(row =>
                row.State == UploadState.Waiting || (row.State == UploadState.Running && row.TouchedAt < deadBefore)
            )
            .OrderBy(row => row.CreatedAt)
            .Select(row => new BacktestClaim(row.Id, row.RunId))
            .FirstOrDefaultAsync();
    }
}
