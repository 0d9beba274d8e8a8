using System.Security.Cryptography;
using Cutpoint.Core;
using Cutpoint.Core.Replaying;
using Cutpoint.Features.Administration;
using Cutpoint.Features.History;
using Cutpoint.Platform.Concurrency;
using Cutpoint.Platform.Errors;
using Cutpoint.Platform.Files;

namespace Cutpoint.Features.Backtests;

/// <summary>One replay of an upload, in the background.</summary>
internal sealed class BacktestRun(FileChoices choices, SettingsRequest deployment, ReplayOptions options)
{
    /// <summary>The settings of a deployment like the one replayed.</summary>
    public SettingsRequest Deployment => deployment;

    public FileChoices Choices => choices;

    public ReplayOptions Options => options;

    /// <summary>From 0 to 1; null while it waits or reads the file.</summary>
    public double? Progress { get; set; }

    public Task<BacktestReport> Report { get; set; } = null!;
}

/// <summary>A file uploaded to the console, and its latest run. It lives only in this process.</summary>
internal sealed class Backtest(string owner, SourceFile file, string? sheet, FilePreview preview) : IDisposable
{
    // One replay at a time, on half the cores, leaves the others to decisions.
    private static readonly SemaphoreSlim ReplayTurn = new(1);
    private static readonly int Threads = Math.Max(1, Environment.ProcessorCount / 2);

    private readonly SemaphoreSlim fileTurn = new(1);
    private CancellationTokenSource stop = new();

    public string Id { get; } = RandomNumberGenerator.GetHexString(24, lowercase: true);

    public string Owner => owner;

    public string FileName => file.Name ?? "the file";

    public string? Sheet => sheet;

    public FilePreview Preview => preview;

    public DateTime LastUsed { get; set; } = DateTime.UtcNow;

    /// <summary>The form as last sent, to show again.</summary>
    public IReadOnlyDictionary<string, string>? Choices { get; set; }

    public BacktestRun? Run { get; private set; }

    /// <summary>Replaces any earlier run.</summary>
    public void Start(FileChoices choices, SettingsRequest deployment, int runs, bool byDate)
    {
        var like = deployment.ForNewDeployment();
        var run = new BacktestRun(
            choices,
            deployment,
            new ReplayOptions
            {
                Utility = like.Utility,
                Feedback = like.Learning.Feedback,
                Horizon = like.Learning.Horizon,
                Runs = runs,
                Threads = Threads,
            }
        );
        var source = new CancellationTokenSource();
        Interlocked.Exchange(ref stop, source).Cancel();
        run.Report = ReplayAsync(run, like.Levels, new DatasetNeeds(byDate, like.Learning.Horizon), source.Token);
        Run = run;
    }

    public async Task<T> WithFileAsync<T>(Func<SourceFile, Task<T>> use)
    {
        using var turn = await fileTurn.TakeAsync();
        return file.Content.CanRead ? await use(file) : throw Gone();
    }

    public static RefusedException Gone() =>
        new(
            ErrorCode.UnknownBacktest,
            "This backtest is no longer here: "
                + "an upload is kept for an hour, on one replica, and not across a restart. Upload the file again."
        );

    public void Dispose()
    {
        stop.Cancel();
        _ = WithFileAsync(async open =>
        {
            await open.DisposeAsync();
            return true;
        });
    }

    private async Task<BacktestReport> ReplayAsync(
        BacktestRun run,
        Levels levels,
        DatasetNeeds needs,
        CancellationToken cancellation
    )
    {
        using var turn = await ReplayTurn.TakeAsync(cancellation);
        var data = await WithFileAsync(open =>
            OwnThread.RunAsync(() =>
                DatasetFile.Read(open.Content, run.Choices.ToFileSettings(), levels, needs, cancellation)
            )
        );
        return await OwnThread.RunAsync(() =>
            BacktestReport.Run(data, run.Options, share => run.Progress = share, cancellation)
        );
    }
}
