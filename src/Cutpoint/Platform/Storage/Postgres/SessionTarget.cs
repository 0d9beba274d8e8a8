namespace Cutpoint.Platform.Storage.Postgres;

/// <summary>A value of target_session_attrs: which of the hosts to use.</summary>
/// <param name="IsStrict">No other host will do.</param>
internal sealed record SessionTarget(string Name, Func<ServerState, bool> Prefers, bool IsStrict)
{
    /// <summary>
    /// psql takes the first host that answers. Cutpoint has to write, so it takes a writable one before any other.
    /// </summary>
    public static SessionTarget Any { get; } = new("any", state => !state.IsReadOnly, IsStrict: false);

    public static IReadOnlyList<SessionTarget> All { get; } =
    [
        Any,
        new("read-write", state => !state.IsReadOnly, IsStrict: true),
        new("read-only", state => state.IsReadOnly, IsStrict: true),
        new("primary", state => !state.IsStandby, IsStrict: true),
        new("standby", state => state.IsStandby, IsStrict: true),
        new("prefer-primary", state => !state.IsStandby, IsStrict: false),
        new("prefer-standby", state => state.IsStandby, IsStrict: false),
    ];

    public bool WantsWritable =>
        Prefers(new ServerState(IsStandby: false, IsReadOnly: false, Encoding: "", StartedAt: default, Now: default));
}
