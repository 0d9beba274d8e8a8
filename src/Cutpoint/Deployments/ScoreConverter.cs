using System.Runtime.CompilerServices;
using Cutpoint.Core.Switching;
using Cutpoint.Platform.Access;
using Cutpoint.Platform.Concurrency;
using Cutpoint.Platform.Storage;
using Cutpoint.Platform.Storage.Tables;

namespace Cutpoint.Deployments;

/// <summary>
/// After a switch, fits the conversion of the scores that were not made again, and fits it anew each time that the calls
/// since have doubled. A conversion is an entry of the log, so a policy stays a function of the log.
/// </summary>
internal sealed class ScoreConverter(DeploymentRegistry registry, CaseStore cases, DayRollover days) : BackgroundService
{
    private const int FirstChanges = 10;

    /// <summary>In log-odds. Less is not worth counting all cases again.</summary>
    private const double MinMove = 0.05;

    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(250);

    private readonly ConditionalWeakTable<Deployment, Schedule> schedules = [];

    /// <summary>The lineage with its newest conversion fitted, and how many cases need that.</summary>
    public async Task<(Lineage Fitted, long Converted)> FitAsync(
        Deployment deployment,
        Lineage lineage,
        CancellationToken cancellation
    )
    {
        var now = deployment.Current;
        var fit = new ConversionFit(now.Settings.Levels, now.Settings.Learning, now.Calendar);
        long converted = 0;
        await foreach (var each in cases.All(deployment.Id, cancellation))
        {
            var newer = lineage.ScoreBy(lineage.Models[^1].Name, each.Scores);
            fit.Add(each.Case, older: lineage.OnScaleOf(lineage.Models.Count - 2, each.Scores), newer);
            converted += newer is null ? 1 : 0;
        }
        return (lineage.With(await DedicatedThread.RunAsync(fit.Result)), converted);
    }

    public async Task RefitAsync(Deployment deployment, CancellationToken cancellation)
    {
        if (await cases.LineageAsync(deployment.Id) is not { Models: [.., var model] } lineage)
            return;
        var (fitted, converted) = await FitAsync(deployment, lineage, cancellation);
        var conversion = fitted.Models[^1].Conversion;
        if (
            converted == 0
            || conversion.DistanceTo(model.Conversion, deployment.Current.Settings.Utility.BreakEven) < MinMove
        )
        {
            return;
        }

        await days.KeepUpAsync(deployment);
        await deployment.ChangeAsync(Caller.System, async (_, transaction) =>
        {
            // Another replica may have come first, or the model or its files may have changed.
            var newest = await Lineage.ReadAsync(transaction.Context, deployment.Id);
            if (!newest.Models.SequenceEqual(lineage.Models) || !newest.Files.SequenceEqual(lineage.Files))
                return null;
            var detail = new ScoresDetail(model.Name) { Conversion = conversion };
            return (EntryKind.Scores, await Recounts.RescoreAsync(transaction, deployment, fitted, detail));
        });
    }

    protected override Task ExecuteAsync(CancellationToken stoppingToken) =>
        Polling.RunAsync(
            "Converting the scores of replaced models",
            Interval,
            () => RefitDueAsync(stoppingToken),
            stoppingToken
        );

    private async Task RefitDueAsync(CancellationToken stopping)
    {
        foreach (var deployment in registry.All.Where(each => each.Current.Settings.Model > 0))
        {
            var (model, changes) = (deployment.Current.Settings.Model, deployment.Changes);
            if (!schedules.TryGetValue(deployment, out var schedule) || schedule.Model != model)
            {
                schedules.AddOrUpdate(deployment, new Schedule(model, Start: changes, Due: changes + FirstChanges));
            }
            else if (changes >= schedule.Due)
            {
                schedules.AddOrUpdate(
                    deployment,
                    schedule with
                    {
                        Due = changes + Math.Max(FirstChanges, changes - schedule.Start),
                    }
                );
                await RefitAsync(deployment, stopping);
            }
        }
    }

    /// <summary>In <see cref="Deployment.Changes"/>.</summary>
    private sealed record Schedule(int Model, long Start, long Due);
}
