using Cutpoint.Deployments;
using Cutpoint.Features.Interactions;
using Cutpoint.Platform.Access;
using Cutpoint.Platform.Http;
using Cutpoint.Platform.Storage;
using Cutpoint.Platform.Storage.Tables;

namespace Cutpoint.Features.Outcomes;

/// <param name="Action">What the person did, 0 or 1.</param>
/// <param name="Reason">Why, in up to 500 characters. Every reader can see it.</param>
[Example("""{"action":0,"reason":"Income could not be confirmed"}""")]
internal sealed record ActionRequest(int Action, string? Reason = null) : IJsonRequest<ActionRequest>
{
    public static ActionRequest Read(JsonFields json) =>
        new(Bit.Of(json.Bit("action")) ?? throw json.Missing("action", "0, 1, false or true"), json.String("reason"));
}

/// <param name="Duplicate">This was on record already.</param>
internal sealed record ActionResponse(string Deployment, string Id, int Action, long PolicyVersion, bool Duplicate);

/// <summary>
/// Records what the person did, with or without an outcome. A later report replaces it, and both stay on record.
/// </summary>
internal sealed class ActionRecorder(DeploymentRegistry registry)
{
    public static Task<ActionResponse> RecordAsync(
        Deployment deployment,
        string id,
        ActionRequest request,
        Caller caller,
        ConcurrencyToken? shown = null
    )
    {
        var reason = Reason.Checked(request.Reason);
        var action = request.Action == 1;
        return deployment.WriteLogAsync([InteractionId.Check(id)], async (log, cases) =>
        {
            var stored = cases.GetValueOrDefault(id) is { Staged: false } found
                ? found
                : throw InteractionId.Unknown(id);
            shown?.Check(ConcurrencyToken.OfCase(deployment.Id, stored.OutcomeVersion));
            var isDuplicate =
                stored.Action == action && (reason is null || reason == await LastReasonAsync(log, stored));
            if (isDuplicate)
                log.Repeat(stored, ReportedFields.Action, action);
            else
                log.Act(stored, action, reason, caller);
            return new ActionResponse(
                deployment.Name,
                id,
                request.Action,
                isDuplicate ? stored.OutcomeVersion ?? log.Version : log.Version,
                isDuplicate
            );
        });
    }

    public Task<ActionResponse> RecordAsync(
        string name,
        string id,
        ActionRequest request,
        Caller caller,
        ConcurrencyToken? shown = null
    ) => registry.UseAsync(name, caller, deployment => RecordAsync(deployment, id, request, caller, shown));

    private static async Task<string?> LastReasonAsync(LogWriter log, StoredCase stored)
    {
        EntryKind[] ofOutcomes = [EntryKind.Outcome, EntryKind.Correction, EntryKind.Withdrawal, EntryKind.Loss];
        var entry = await LogStore.NewestButAsync(
            log.Transaction,
            log.Start.DeploymentId,
            stored.OutcomeVersion,
            ofOutcomes
        );
        return Reason.In(entry?.Detail);
    }
}
