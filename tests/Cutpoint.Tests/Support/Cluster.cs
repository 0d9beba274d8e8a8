namespace Cutpoint.Tests.Support;

/// <summary>
/// A primary with an empty database, its standby, and an address that leads to the primary until it is moved.
/// </summary>
public sealed class Cluster : IDisposable
{
    public Cluster(bool synchronous, params string[] settings)
    {
        Needs.That(PostgresServer.Binaries is not null, "PostgreSQL's initdb");
        Primary = new PostgresServer(settings);
        Store = new Store(Engine.Postgres, Primary.ConnectionString) { DropsDatabase = false };
        Standby = PostgresServer.StandbyOf(Primary.Port);
        Address = new Proxy(Store.ConnectionString);
        Store.Settings["ConnectionStrings__Postgres"] = Address.ConnectionString;
        if (!synchronous)
            return;
        Primary.Configure("synchronous_standby_names = '*'");
        Primary.Reload();
    }

    public PostgresServer Primary { get; }

    public PostgresServer Standby { get; }

    public Proxy Address { get; }

    /// <summary>Its processes go through the address, and its SQL straight to the primary.</summary>
    public Store Store { get; }

    public Task StandbyCaughtUpAsync()
    {
        var written = Store.Sql("SELECT pg_current_wal_flush_lsn()::text");
        return Eventually.TrueAsync(
            () =>
                PostgresServer.Execute(Standby.ConnectionString, $"SELECT pg_last_wal_replay_lsn() >= '{written}'")
                    is true,
            "the standby has caught up"
        );
    }

    public void Dispose()
    {
        Address.Dispose();
        Store.Dispose();
        Standby.Dispose();
        Primary.Dispose();
    }
}
