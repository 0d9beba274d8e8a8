using System.Collections.Concurrent;
using Cutpoint.Platform.Access;
using Cutpoint.Platform.Concurrency;
using Cutpoint.Platform.Files;

namespace Cutpoint.Features.Backtests;

/// <summary>
/// The console's uploads. They hold case data, so each is its uploader's alone and goes after an idle hour.
/// </summary>
internal sealed class BacktestShelf : BackgroundService
{
    private const int Capacity = 8;

    private static readonly TimeSpan IdleLife = TimeSpan.FromHours(1);

    private readonly ConcurrentDictionary<string, Backtest> backtests = new();

    public async Task<Backtest> AddAsync(
        Stream upload,
        string fileName,
        FileSettings settings,
        string[] wanted,
        Caller caller,
        CancellationToken cancellation
    )
    {
        var file = await SourceFile.OpenAsync(
            await FileLimits.SpoolAsync(upload, cancellation),
            fileName,
            cancellation
        );
        try
        {
            var preview = await OwnThread.RunAsync(() => FilePreview.Of(file.Content, settings, wanted));
            var backtest = new Backtest(caller.Name, file, settings.Sheet, preview);

            backtests[backtest.Id] = backtest;
            foreach (var oldest in backtests.Values.OrderByDescending(each => each.LastUsed).Skip(Capacity))
                Remove(oldest);
            return backtest;
        }
        catch
        {
            await file.DisposeAsync();
            throw;
        }
    }

    public Backtest Get(string id, Caller caller)
    {
        var backtest =
            backtests.TryGetValue(id, out var found) && found.Owner == caller.Name ? found : throw Backtest.Gone();
        backtest.LastUsed = DateTime.UtcNow;
        return backtest;
    }

    public void Remove(Backtest backtest)
    {
        if (backtests.TryRemove(backtest.Id, out _))
            backtest.Dispose();
    }

    protected override Task ExecuteAsync(CancellationToken stoppingToken) =>
        Polling.RunAsync(
            "Clearing old backtests",
            TimeSpan.FromMinutes(1),
            () =>
            {
                foreach (var idle in backtests.Values.Where(backtest => DateTime.UtcNow - backtest.LastUsed > IdleLife))
                    Remove(idle);
                return Task.CompletedTask;
            },
            stoppingToken
        );
}
