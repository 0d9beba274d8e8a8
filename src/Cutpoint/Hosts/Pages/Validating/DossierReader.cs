using Cutpoint.Deployments;
using Cutpoint.Features.Administration;
using Cutpoint.Features.Backtests;
using Cutpoint.Features.Importing;
using Cutpoint.Hosts.Pages.Wording;
using Cutpoint.Platform.Storage;
using Cutpoint.Platform.Storage.Tables;

namespace Cutpoint.Hosts.Pages.Validating;

internal sealed class DossierReader(LogStore logs, ImportStore imports, KeptBacktestStore backtests, PeopleStore people)
{
    private const int MaxEntries = 200;
    private const int MaxFiles = 500;

    public async Task<Dossier> ReadAsync(Deployment deployment, CancellationToken cancellation)
    {
        var now = deployment.Current;
        var entries = (await logs.PinsAsync(deployment.Id, MaxEntries, cancellation)).FindAll(entry =>
            entry.Version <= now.Version
        );
        var files = (await imports.ListAsync(deployment.Id, before: null, MaxFiles)).ConvertAll(ImportView.Of);
        var settings = await logs.ApprovalSettingsAsync(deployment.Id, DeploymentSettings.ApprovalMark, cancellation);
        var makers = await people.MakersAsync();
        var names = await people.NamesAsync([
            .. entries.Select(entry => entry.CreatedBy),
            .. files.Select(file => file.By),
            .. settings.Select(setting => setting.By),
        ]);
        Signature SignatureOf(LogEntry entry) => new(names.Who(entry.CreatedBy), Timestamp.ToUtc(entry.CreatedAt));

        var shown = entries.FindAll(entry => entry.Kind != EntryKind.Proposal || IsWaiting(entry, now));
        var versions = shown.Select(entry => DetailOf(entry).Version).OfType<long>().Distinct().Order();
        var rules = (await deployment.HistoryAsync(versions)).ToDictionary(rule => rule.Version);

        Approval ApprovalOf(LogEntry entry)
        {
            var detail = DetailOf(entry);

            // Nothing but its approval can follow a proposal with a pin.
            var proposal = detail.ProposedBy is null
                ? null
                : entries.Find(other => other.Kind == EntryKind.Proposal && other.Version <= entry.Version);
            return new Approval(
                detail.Version,
                Proposed: proposal is null ? null : SignatureOf(proposal),
                Made: entry.Kind == EntryKind.Proposal ? null : SignatureOf(entry),
                detail.Reason,
                Thresholds: detail.Version is { } version ? rules[version].Policy.Thresholds : []
            )
            {
                ThresholdWithoutH = detail.Version is null
                    ? null
                    : rules[detail.Version.Value].Policy.ThresholdWithoutH,
                ApprovalReason = detail.ApprovalReason,
                KeyCaveat = proposal is null ? null : KeyCaveat(makers, proposal.CreatedBy, approver: entry.CreatedBy),
            };
        }

        var last = shown.Find(entry => entry.Kind != EntryKind.Proposal);
        return new Dossier(
            shown.ConvertAll(ApprovalOf),
            files.ConvertAll(file => file with { By = names.Who(file.By) }),
            await KeptBacktest.FindAsync(backtests, deployment),
            IsWhole: entries.Count < MaxEntries && files.Count < MaxFiles
        )
        {
            Gaps = GapsIn(settings.Where(setting => setting.Version <= now.Version), names),
            SettingsAtLast = last is null ? null : await SettingsAtAsync(deployment, last.Version, cancellation),
        };
    }

    private static string? KeyCaveat(KeyMakers makers, string proposer, string approver)
    {
        if (makers.Of(approver).Contains(proposer))
            return "The approver's key was made with the proposer's, so one person may have held both.";
        return makers.Of(proposer).Contains(approver)
            ? "The proposer's key was made with the approver's, so one person may have held both."
            : null;
    }

    private static List<ApprovalGap> GapsIn(
        IEnumerable<ApprovalSetting> settings,
        IReadOnlyDictionary<string, string> names
    )
    {
        List<ApprovalGap> gaps = [];
        var wasRequired = false;
        foreach (var (_, by, at, isRequired) in settings)
        {
            var signature = new Signature(names.Who(by), Timestamp.ToUtc(at));
            if (wasRequired && !isRequired)
                gaps.Add(new ApprovalGap(signature, Until: null));
            else if (isRequired && gaps is [.., { Until: null } open])
                gaps[^1] = open with { Until = signature };
            wasRequired = isRequired;
        }

        return gaps;
    }

    private static bool IsWaiting(LogEntry proposal, Snapshot now) =>
        now.Proposal is { Detail.Version: not null } waiting && waiting.Id == proposal.Version;

    private static PinDetail DetailOf(LogEntry entry) =>
        entry.Detail is null ? new PinDetail(Version: null) : PinDetail.FromJson(entry.Detail);

    private async Task<DeploymentView> SettingsAtAsync(
        Deployment deployment,
        long version,
        CancellationToken cancellation
    )
    {
        var filter = new LogFilter(Before: version, NewestFirst: true, WithOutcomes: false, Kind: EntryKind.Settings);
        var newest = await logs.EntriesAsync(deployment.Id, filter, entry => entry.Detail!, limit: 1, cancellation);
        return DeploymentView.Of(DeploymentSettings.FromJson(newest[0]).Settings);
    }
}
