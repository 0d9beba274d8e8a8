using Cutpoint.Platform.Storage;
using Cutpoint.Platform.Storage.Postgres;
using Cutpoint.Platform.Storage.Sqlite;

namespace Cutpoint.Hosts.Serving;

internal static class ConfiguredDatabase
{
    /// <summary>The database that the settings name. Nothing has been asked of it yet.</summary>
    public static Database Of(IConfiguration configuration, ServiceOptions options, bool mustExist = false) =>
        // An empty string is a secret that failed to arrive, not a wish for SQLite.
        configuration.GetConnectionString("Postgres")
            is { } connectionString
            ? new PostgresDatabase(connectionString)
            : new SqliteDatabase(options.DataDirectory, mustExist);
}
