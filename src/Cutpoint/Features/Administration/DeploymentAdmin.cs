using Cutpoint.Core;
using Cutpoint.Core.Switching;
using Cutpoint.Core.Timing;
using Cutpoint.Deployments;
using Cutpoint.Platform.Access;
using Cutpoint.Platform.Errors;
using Cutpoint.Platform.Storage;
using Cutpoint.Platform.Storage.Tables;

namespace Cutpoint.Features.Administration;

/// <summary>Creates, changes and deletes deployments.</summary>
internal sealed class DeploymentAdmin(
    DeploymentRegistry registry,
    DeploymentStore store,
    LogStore logs,
    CheckpointStore checkpoints,
    Database database,
    DayRollover days,
    CaseStore cases,
    ScoreConverter converter
)
{
    public static RefusedException NameTaken(string name) =>
        new(
            ErrorCode.NameTaken,
            $"There is already a deployment named {UserText.Quote(name)}. Choose another name.",
            "name",
            "another name"
        );

    public Task EnsureDefaultAsync() => TryCreateAsync(DeploymentName.Default, new SettingsRequest(), Caller.System);

    /// <summary>False if the name is taken.</summary>
    public async Task<bool> TryCreateAsync(string name, SettingsRequest request, Caller caller)
    {
        name = caller.Admit(name);
        if (await store.ListAsync(name) is not [])
            return false;

        var (settings, openFrom) = FirstEntryOf(request, caller);
        if (await store.CreateAsync(name, settings, openFrom, caller.Name) is null)
            return false;

        // This process may still hold a deleted deployment of the same name.
        await registry.RefreshAsync(name);
        return true;
    }

    /// <summary>Returns the name as it is stored.</summary>
    public async Task<string> CreateAsync(string name, SettingsRequest request, Caller caller) =>
        await TryCreateAsync(name, request, caller) ? DeploymentName.Parse(name) : throw NameTaken(name);

    /// <summary>A deployment that no request can find until it is published.</summary>
    public async Task<Deployment> CreateDraftAsync(string name, SettingsRequest request, Caller caller)
    {
        var (settings, openFrom) = FirstEntryOf(request, caller);
        var stored = await store.CreateDraftAsync(caller.Admit(name), settings, openFrom, caller.Name);
        var draft = new Deployment(stored, database, logs, checkpoints);
        await draft.LoadAsync();
        return draft;
    }

    public Task<Deployment> ChangeAsync(
        string name,
        SettingsRequest request,
        Caller caller,
        ConcurrencyToken? shown = null
    ) => registry.UseAsync(name, caller, async deployment =>
        {
            var today = days.Today;
            request.CheckAsOf(today);
            var conversion = await ConversionAsync(deployment, request);
            if (request.HorizonDays > 0 || deployment.Current.Calendar.Horizon is not null)
                await DayStore.OpenAsync(database, deployment.Id, today);

            await deployment.ChangeAsync(caller, async (newest, transaction) =>
            {
                shown?.Check(ConcurrencyToken.Of(newest));
                var changed = request.AppliedTo(newest.Settings);
                if (changed == newest.Settings)
                    return null;

                CheckApproval(newest.Settings.RequireApproval, changed, caller);
                if (newest.Settings.RequireApproval)
                    changed = changed with { Approved = changed.Approved ?? ApprovalTerms.Of(newest.Settings) };

                var calendar = changed.Learning.CalendarOn(today);
                var countsAlike = calendar == newest.Settings.Learning.CalendarOn(today);
                var isSwitch = changed.Model != newest.Settings.Model;
                if (isSwitch)
                {
                    var lineage = await Lineage.ReadAsync(transaction.Context, deployment.Id);
                    await lineage.With(changed.Models).With(conversion).WriteAsync(transaction, deployment.Id);
                }

                var census =
                    countsAlike && !isSwitch ? null : await Recounts.OfAllAsync(transaction, deployment.Id, calendar);
                return (
                    EntryKind.Settings,
                    changed.ToJson(census, Reason.Checked(request.Reason), conversion: isSwitch ? conversion : null)
                );
            });

            return deployment;
        });

    public async Task DeleteAsync(string name, bool force, Caller caller)
    {
        name = caller.Admit(name);
        if (await store.ListAsync(name) is not [var stored])
        {
            // This may be the retry of a deletion that the standby does not have yet.
            await database.ConfirmAsync();
            throw DeploymentRegistry.Unknown(name);
        }

        // Or one person could delete it and make it again with another rule.
        if (await RequiresApprovalAsync(stored.Row.Id))
            throw NeedsTwo("delete it");

        if (!await store.DeleteAsync(stored.Row.Id, name, force, caller.Name))
        {
            throw new RefusedException(
                ErrorCode.HasInteractions,
                $"The deployment '{name}' has interactions. To delete it together with all of them, which cannot be undone, add ?force=true.",
                "force",
                "true"
            );
        }

        await registry.RefreshAsync(name);
        await store.PurgeAsync();
    }

    private static RefusedException NeedsTwo(string change) =>
        new(
            ErrorCode.ApprovalRequired,
            $"This deployment requires approval, so one person cannot {change}. Propose to stop requiring approval, and have another admin approve that."
        );

    private static void CheckApproval(bool wasRequired, DeploymentSettings wanted, Caller caller)
    {
        if (wasRequired && !wanted.RequireApproval)
            throw NeedsTwo("switch that off");
        if (!wasRequired && wanted.RequireApproval && caller == Caller.Local)
        {
            throw new InvalidInputException(
                "requireApproval",
                "The service has no keys yet, so it cannot tell two people apart. Make a key for each admin first.",
                "requireApproval once there are keys or a token issuer"
            );
        }
    }

    /// <summary>For a switch of the model. It reads every case, and so is fitted before the log is locked.</summary>
    private async Task<Conversion> ConversionAsync(Deployment deployment, SettingsRequest request)
    {
        var current = deployment.Current.Settings;
        var changed = request.SwitchModel is null ? current : request.AppliedTo(current);
        if (changed.Model == current.Model)
            return Conversion.None;
        var lineage = (await cases.LineageAsync(deployment.Id)).With(changed.Models);
        return (await converter.FitAsync(deployment, lineage, CancellationToken.None)).Fitted.Models[^1].Conversion;
    }

    /// <summary>
    /// From the newest settings alone, so that a deployment whose log is damaged can still be deleted.
    /// </summary>
    private async Task<bool> RequiresApprovalAsync(long id)
    {
        var newest = await logs.EntriesAsync(
            id,
            new LogFilter(NewestFirst: true, WithOutcomes: false, Kind: EntryKind.Settings),
            entry => entry.Detail,
            limit: 1,
            CancellationToken.None
        );
        return newest is [{ } json] && DeploymentSettings.RequiresApproval(json);
    }

    /// <summary>The settings of a new deployment as its log keeps them, and the start of its open day.</summary>
    private (string Settings, long? OpenFrom) FirstEntryOf(SettingsRequest request, Caller caller)
    {
        request.CheckAsOf(days.Today);
        var settings = request.ForNewDeployment();
        CheckApproval(wasRequired: false, settings, caller);
        var calendar = settings.Learning.CalendarOn(days.Today);
        var census = calendar == Calendar.Timeless ? null : CensusDetail.Of(new Census(calendar), isRecount: true);
        var openFrom = calendar.Horizon is null ? (long?)null : Moment.StartOf(calendar.Today);
        return (settings.ToJson(census, Reason.Checked(request.Reason)), openFrom);
    }
}
