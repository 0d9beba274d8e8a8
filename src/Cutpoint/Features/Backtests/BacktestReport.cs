using Cutpoint.Core;
using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Learning;
using Cutpoint.Core.Replaying;

namespace Cutpoint.Features.Backtests;

/// <summary>
/// All that a replay found. It is the output of --json, and what the table and the page are drawn from.
/// </summary>
public sealed record BacktestReport(
    int Rows,
    int Pending,
    int Skipped,
    int Runs,
    long Seed,
    int Delay,
    string Feedback,
    string Reference,
    double BreakEven,
    IReadOnlyList<string> Levels,
    Verdict Verdict,
    IReadOnlyList<Finding> Warnings,
    IReadOnlyList<string> Notes,
    Alignment Alignment,
    Calibration Calibration,
    IReadOnlyList<LearnerResult> Learners
)
{
    internal static BacktestReport Run(
        DatasetFile file,
        ReplayOptions options,
        Action<double>? progress = null,
        CancellationToken cancellation = default
    )
    {
        var evidence = file.Data.Summarise();
        var result = new Replay(file.Data, evidence, options).Run(progress, cancellation);
        var (alignment, warnings) = Alignment.Of(evidence, options.Utility);
        return new BacktestReport(
            Rows: result.Rows,
            Pending: file.Pending,
            Skipped: file.Skipped,
            Runs: result.Runs,
            Seed: options.Seed,
            Delay: options.Delay,
            Feedback: LearnerSettings.NameOf(options.Feedback),
            Reference: result.Reference,
            BreakEven: Millionths.ToDouble(options.Utility.BreakEven),
            Levels: file.Data.Levels.Names,
            Verdict: result.Verdict,
            Warnings: warnings,
            Notes: file.Notes,
            Alignment: alignment,
            Calibration: Calibration.Of(evidence),
            Learners: result.Learners
        );
    }

    /// <summary>What was replayed, in a sentence.</summary>
    internal string Scope()
    {
        var runs = Runs == 1 ? "One run" : $"{Runs:N0} shuffles";
        var delay = Delay > 0 ? $", outcomes {Delay:N0} decisions late" : "";
        var best = Reference == "cells" ? "decision for each h and b" : "thresholds";
        return $"{Rows:N0} rows with an outcome, {Pending:N0} pending, {Skipped:N0} skipped. "
            + $"{runs}, {Feedback} feedback{delay}. "
            + $"Regret is the utility lost against the best {best} in hindsight; lower is better.";
    }

    internal string AlignmentSummary() =>
        Alignment.Mae is null
            ? "Too few rows to measure alignment."
            : $"Alignment error: MAE {Alignment.Mae:0.0000}, EAE {Alignment.Eae:0.000000}. "
                + $"Thresholds lose at most {Alignment.LossBound:0.###} per decision against a rule of any shape.";
}
