using System.Data.Common;
using Microsoft.Data.Sqlite;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Design;

namespace Cutpoint.Platform.Storage.Sqlite;

internal sealed class SqliteContext(DbConnection connection, bool ownsConnection)
    : CutpointContext(new DbContextOptionsBuilder<SqliteContext>().UseSqlite(connection, ownsConnection).Options)
{
    /// <summary>For `dotnet ef migrations add`.</summary>
    internal sealed class Factory : IDesignTimeDbContextFactory<SqliteContext>
    {
        public SqliteContext CreateDbContext(string[] args) => new(new SqliteConnection(), ownsConnection: true);
    }
}
