namespace Cutpoint.Platform.Storage.Postgres;

/// <summary>
/// One row to write to. PostgreSQL waits for its standby only in a commit that has written something.
/// </summary>
internal sealed class Heartbeat
{
    public required int Id { get; init; }
}
