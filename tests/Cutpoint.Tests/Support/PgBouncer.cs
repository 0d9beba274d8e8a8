using System.Diagnostics;
using Npgsql;

namespace Cutpoint.Tests.Support;

/// <summary>A PgBouncer in transaction mode, which a store's processes go through from now on.</summary>
public sealed class PgBouncer(Process process) : IDisposable
{
    public static async Task<PgBouncer> StartAsync(Store store)
    {
        var program = Needs.Program("pgbouncer");
        var port = Loopback.FreePort();
        var direct = new NpgsqlConnectionStringBuilder(store.ConnectionString);
        var configuration = store.Write(
            "pgbouncer.ini",
            $"""
            [databases]
            pooled = host={direct.Host} port={direct.Port} dbname={direct.Database} user={direct.Username} {(
                direct.Password is null ? "" : $"password={direct.Password}"
            )}
            [pgbouncer]
            listen_addr = 127.0.0.1
            listen_port = {port}
            unix_socket_dir =
            auth_type = any
            pool_mode = transaction
            default_pool_size = 5
            {(PostgresServer.User is { } user ? $"user = {user}" : "")}
            """
        );
        var pooled = store.Settings["ConnectionStrings__Postgres"] =
            $"Host=127.0.0.1;Port={port};Database=pooled;Username={direct.Username}";

        var pooler = new PgBouncer(Process.Start(new ProcessStartInfo(program, ["--quiet", configuration])));
        await Eventually.TrueAsync(
            () => Record.Exception(() => PostgresServer.Execute(pooled, "SELECT 1")) is null,
            "PgBouncer listens"
        );
        return pooler;
    }

    public void Dispose()
    {
        process.Kill();
        process.Dispose();
    }
}
