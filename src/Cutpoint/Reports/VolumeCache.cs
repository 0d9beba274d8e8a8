using System.Runtime.CompilerServices;
using Cutpoint.Deployments;
using Cutpoint.Hosting;
using Cutpoint.Storage;

namespace Cutpoint.Reports;

/// <summary>Each deployment's volume, recent enough for a warning and cheap enough to poll.</summary>
internal sealed class VolumeCache(InteractionStore interactions)
{
    private readonly ConditionalWeakTable<Deployment, Recent<Volume>> volumes = [];

    public Task<Volume?> RecentAsync(Deployment deployment) =>
        volumes.GetOrAdd(deployment, _ => new Recent<Volume>(() => interactions.VolumeAsync(deployment.Id))).GetAsync(deployment.Version);
}
