using Cutpoint.Core.Sampling;
using Cutpoint.Core.Timing;
using Cutpoint.Deployments;
using Cutpoint.Platform.Concurrency;
using Cutpoint.Platform.Files;
using Cutpoint.Platform.Storage;

namespace Cutpoint.Features.Reports;

/// <summary>Reads a deployment's record, once and as of one moment, and has it analysed.</summary>
internal sealed class Reporter(CaseStore cases, DayRollover days) : IDisposable
{
    /// <summary>Saves parsing where cases are alike. There can be as many combinations of groups as cases.</summary>
    private const int MaxRememberedGroups = 2000;

    private const int Large = 100_000;

    // Large analyses take turns, which bounds their memory.
    private readonly SemaphoreSlim turns = new(2);

    public Task<Report> ReportAsync(Deployment deployment, DaySpan period, CancellationToken cancellation) =>
        AnalyseAsync(deployment, period, analysis => analysis.ReportAsync(), cancellation);

    /// <param name="use">Begins on a thread of its own, and may keep nothing that goes through the cases.</param>
    public async Task<T> AnalyseAsync<T>(
        Deployment deployment,
        DaySpan period,
        Func<Analysis, Task<T>> use,
        CancellationToken cancellation
    )
    {
        await days.TryKeepUpAsync(deployment);
        var now = deployment.Current;
        using var record = new CaseSpool();
        await ReadAsync(deployment.Id, record, cancellation);
        using var turn = record.Count < Large ? null : (IDisposable?)await turns.TakeAsync(cancellation);
        return await DedicatedThread
            .RunAsync(() => use(new Analysis(deployment, record, now, period, days.Today)))
            .Unwrap();
    }

    public void Dispose() => turns.Dispose();

    private async Task ReadAsync(long deploymentId, CaseSpool record, CancellationToken cancellation)
    {
        Dictionary<string, GroupKeys> remembered = [];
        GroupKeys KeysOf(string json)
        {
            if (remembered.TryGetValue(json, out var keys))
                return keys;

            keys = record.Groups.KeysOf(CaseGroups.FromJson(json));
            if (remembered.Count < MaxRememberedGroups)
                remembered[json] = keys;
            return keys;
        }

        await foreach (var stored in cases.All(deploymentId, cancellation))
            record.Add(stored.WithoutGroups() with { Groups = stored.Groups is { } json ? KeysOf(json) : default });
    }
}
