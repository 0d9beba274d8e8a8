using System.Text.Json;
using Cutpoint.Features.Importing;
using Cutpoint.Features.Uploads;
using Cutpoint.Platform.Concurrency;
using Cutpoint.Platform.Errors;
using Cutpoint.Platform.Http;
using Cutpoint.Platform.Storage;
using Cutpoint.Platform.Storage.Tables;

namespace Cutpoint.Features.Backtests;

/// <summary>
/// Runs the backtests that wait, one at a time on each replica. One whose replica dies is run again by another.
/// </summary>
internal sealed class BacktestRunner(BacktestStore queue, UploadStore store, UploadManager uploads) : BackgroundService
{
    /// <summary>A file that takes the process down with it must not do so for ever.</summary>
    private const int MaxAttempts = 3;

    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);

    protected override Task ExecuteAsync(CancellationToken stoppingToken) =>
        Polling.RunAsync("Running backtests", Interval, () => RunAllAsync(stoppingToken), stoppingToken);

    private async Task RunAllAsync(CancellationToken stopping)
    {
        while (await queue.TryClaimAsync() is { } claim && await store.FindAsync(claim.Id) is { } upload)
        {
            if (upload.Attempts > MaxAttempts)
            {
                await FailAsync(
                    claim,
                    new Failure(
                        ErrorCode.InternalError,
                        $"The backtest was interrupted {MaxAttempts} times. The file may be too large for the service's memory. Try it with the command cutpoint replay."
                    )
                );
            }
            else
            {
                await RunAsync(claim, upload, stopping);
            }
        }
    }

    private async Task RunAsync(BacktestClaim claim, UploadRow upload, CancellationToken stopping)
    {
        using var unwanted = CancellationTokenSource.CreateLinkedTokenSource(stopping);
        double? progress = null;
        var running = Task.Run(() => ReplayAsync(upload, share => progress = share, unwanted.Token), stopping);
        try
        {
            while (await Task.WhenAny(running, Task.Delay(Interval, stopping)) != running)
            {
                if (stopping.IsCancellationRequested || !await queue.TouchAsync(claim, progress))
                    return;
            }

            var report = await running;
            await queue.FinishAsync(
                claim,
                UploadState.Done,
                report.Verdict.Brief!.Advice,
                JsonSerializer.Serialize(report, StoredReport.Json)
            );
        }
        catch (OutOfMemoryException)
        {
            await FailAsync(claim, Failure.Of(BacktestLimit.Exceeded("The backtest ran out of memory."))!);
        }
        catch (Exception error) when (!DatabaseFailure.IsOutage(error) && Failure.Of(error) is { } failure)
        {
            await FailAsync(claim, failure);
        }
        finally
        {
            await unwanted.CancelAsync();
            await ((Task)running).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private async Task<BacktestReport> ReplayAsync(
        UploadRow upload,
        Action<double> progress,
        CancellationToken cancellation
    )
    {
        var plan = BacktestPlan.FromJson(upload.Plan!);
        var options = plan.Options();
        await using var file = await uploads.OpenAsync(upload, cancellation);
        return await DedicatedThread.RunAsync(() =>
        {
            // The replica that took the upload may have had more memory.
            var settings = plan.ReadOptions().ToFileSettings();
            BacktestLimit.Check(file.Content, settings);
            var (levels, learning, _) = plan.Settings();
            using var data = new BacktestFile(
                file.Content,
                settings,
                levels,
                learning,
                new ReplayNeeds(plan.ByDate),
                cancellation
            );

            // Each thread has counts of its own, and the limit is for one.
            var threads = Math.Clamp(
                BacktestLimit.MaxRows / ((int)data.Scored.Scored + data.Pending),
                1,
                options.Threads
            );
            return BacktestReport.Run(data, options with { Threads = threads }, progress, cancellation);
        });
    }

    private Task FailAsync(BacktestClaim claim, Failure failure) =>
        queue.FinishAsync(
            claim,
            UploadState.Failed,
            failure.Message,
            JsonSerializer.Serialize(Problem.Of(failure), JsonSerializerOptions.Web)
        );
}
