using Cutpoint.Platform.Storage;
using Cutpoint.Platform.Storage.Postgres;
using Cutpoint.Platform.Storage.Sqlite;

namespace Cutpoint.Hosts.Serving;

internal static class ConfiguredDatabase
{
    /// <summary>Opens the database that the settings name, and brings its schema up to date.</summary>
    /// <param name="say">Tells the operator why this takes long, if it does.</param>
    public static async Task<Database> OpenAsync(
        IConfiguration configuration,
        ServiceOptions options,
        Action<string> say,
        bool mustExist = false
    )
    {
        // An empty string is a secret that failed to arrive, not a wish for SQLite.
        Database database = configuration.GetConnectionString("Postgres") is { } connectionString
            ? new PostgresDatabase(connectionString)
            : new SqliteDatabase(options.DataDirectory, mustExist);
        await Schema.BringUpToDateAsync(database, say);
        return database;
    }
}
