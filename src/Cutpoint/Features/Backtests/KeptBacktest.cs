using System.Text.Json;
using Cutpoint.Deployments;
using Cutpoint.Platform.Errors;
using Cutpoint.Platform.Storage;

namespace Cutpoint.Features.Backtests;

/// <summary>The backtest that a deployment started from, without its file. A storage format.</summary>
public sealed record KeptBacktest(BacktestSource Source, BacktestReport Report)
{
    internal static async Task<KeptBacktest?> FindAsync(KeptBacktestStore store, Deployment deployment) =>
        await store.FindAsync(deployment.Id) is { } json
            ? JsonSerializer.Deserialize<KeptBacktest>(json, JsonSerializerOptions.Web)!.Of(deployment)
            : null;

    internal static async Task<KeptBacktest> GetAsync(KeptBacktestStore store, Deployment deployment) =>
        await FindAsync(store, deployment)
        ?? throw new RefusedException(
            ErrorCode.UnknownBacktest,
            $"The deployment '{deployment.Name}' has no backtest on record. Its report judges its rule on its past cases."
        );

    internal string ToJson() => JsonSerializer.Serialize(this, StoredReport.Json);

    /// <summary>It was stored before the deployment existed.</summary>
    private KeptBacktest Of(Deployment deployment)
    {
        var settings = Source.Settings with { CreatedAt = Timestamp.ToUtc(deployment.CreatedAt) };
        return this with { Source = Source with { Settings = settings } };
    }
}
