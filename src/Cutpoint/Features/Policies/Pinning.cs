using Cutpoint.Deployments;
using Cutpoint.Platform.Access;
using Cutpoint.Platform.Http;
using Cutpoint.Platform.Storage.Tables;

namespace Cutpoint.Features.Policies;

/// <param name="Version">The approved policyVersion.</param>
[Example("""{"version":812}""")]
internal sealed record PinRequest(long Version)
{
    public static ValueTask<PinRequest> BindAsync(HttpContext context) =>
        JsonBody.ReadAsync(context, ["version"], json => new PinRequest(
            json.WholeNumber("version") ?? throw json.Missing("version", "a policyVersion")
        ));
}

/// <summary>
/// Decides with an approved version while learning goes on. A pin is an entry of the log, like a change of settings.
/// </summary>
internal sealed class Pinning(DeploymentRegistry registry, PolicyReader policies)
{
    /// <param name="version">Null removes the pin.</param>
    public Task<PolicyView> PinAsync(string name, long? version, Caller caller) =>
        registry.UseAsync(name, caller, async deployment =>
        {
            await deployment.ChangeAsync(caller, (newest, _) => Task.FromResult(EntryFor(version, newest)));

            return await policies.CurrentAsync(deployment);
        });

    private static (EntryKind Kind, string? Detail)? EntryFor(long? version, Snapshot newest) =>
        version switch
        {
            _ when version == newest.Pinned?.Version => null,
            null => (EntryKind.Unpin, null),
            { } wanted => (EntryKind.Pin, new PinDetail(PolicyReader.Existing(wanted, newest)).ToJson()),
        };
}
