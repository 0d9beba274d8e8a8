using Cutpoint.Features.Administration;

namespace Cutpoint.Features.Backtests;

/// <summary>What a backtest was made from, for its validation report.</summary>
/// <param name="Options">How the file was read.</param>
public sealed record BacktestSource(
    string FileName,
    string Sha256,
    IReadOnlyDictionary<string, string> Options,
    DeploymentView Settings,
    DateTime MadeAt
);

/// <summary>Makes a backtest's validation report, as one HTML page.</summary>
internal delegate Task<string> BacktestPrinter(BacktestSource source, BacktestReport report);
