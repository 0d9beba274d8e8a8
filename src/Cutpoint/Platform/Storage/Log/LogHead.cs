using Cutpoint.Platform.Errors;

namespace Cutpoint.Platform.Storage;

/// <summary>
/// The newest entry of a log, as someone saw it. A failover or a restore can lose entries and hand their numbers out
/// again, so the version alone does not say which log it was. With the stamp it does, back to the first entry.
/// </summary>
/// <param name="Stamp">The microsecond at which the entry was written.</param>
internal sealed record LogHead(long DeploymentId, long Version, long Stamp)
{
    public static LogHead BeforeFirst(long deploymentId) => new(deploymentId, Version: -1, Stamp: 0);
}

/// <summary>
/// The log that was being followed is not the one in the database: it was deleted, restored, or cut short by a
/// failover.
/// </summary>
internal sealed class LogReplacedException()
    : RefusedException(
        ErrorCode.NotReady,
        "The deployment changed under this request. Send it again unchanged: it will count once."
    );
