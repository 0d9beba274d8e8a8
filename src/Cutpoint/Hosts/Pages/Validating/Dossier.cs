using Cutpoint.Features.Administration;
using Cutpoint.Features.Backtests;
using Cutpoint.Features.Importing;

namespace Cutpoint.Hosts.Pages.Validating;

/// <summary>Who did something, by their readable name, and when.</summary>
public sealed record Signature(string By, DateTime At);

/// <summary>A proposal, a pin or the removal of one.</summary>
/// <param name="Version">Null for a removal.</param>
/// <param name="Proposed">Null unless it needed a second person.</param>
/// <param name="Made">Null while it waits for that person.</param>
public sealed record Approval(
    long? Version,
    Signature? Proposed,
    Signature? Made,
    string? Reason,
    IReadOnlyList<double> Thresholds
)
{
    public double? ThresholdWithoutH { get; init; }

    public string? ApprovalReason { get; init; }

    /// <summary>Says so if one of the two keys was made with the other, so that one person may have held both.</summary>
    public string? KeyCaveat { get; init; }
}

/// <summary>A time in which approval was switched off.</summary>
/// <param name="Until">Null if it still is.</param>
public sealed record ApprovalGap(Signature From, Signature? Until);

/// <summary>What a deployment's rule rests on, beside its cases.</summary>
/// <param name="Approvals">Newest first, as are the files.</param>
/// <param name="IsWhole">False if older approvals or files are left out.</param>
public sealed record Dossier(
    IReadOnlyList<Approval> Approvals,
    IReadOnlyList<ImportView> Files,
    KeptBacktest? Backtest,
    bool IsWhole
)
{
    public static Dossier Empty { get; } = new([], [], Backtest: null, IsWhole: true);

    /// <summary>Oldest first.</summary>
    public IReadOnlyList<ApprovalGap> Gaps { get; init; } = [];

    /// <summary>The settings as they were at <see cref="Last"/>.</summary>
    public DeploymentView? SettingsAtLast { get; init; }

    public Approval? Waiting => Approvals.FirstOrDefault(approval => approval.Made is null);

    public Approval? Last => Approvals.FirstOrDefault(approval => approval.Made is not null);
}
