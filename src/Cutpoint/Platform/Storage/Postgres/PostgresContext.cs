using System.Data.Common;
using Cutpoint.Platform.Storage.Tables;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Design;

namespace Cutpoint.Platform.Storage.Postgres;

internal sealed class PostgresContext(DbConnection connection, bool ownsConnection)
    : CutpointContext(new DbContextOptionsBuilder<PostgresContext>().UseNpgsql(connection, ownsConnection).Options)
{
    private const string NoJit = "SET LOCAL jit = off";

    /// <summary>
    /// Until its statistics have caught up with an import, the planner expects few rows and sorts them all for each
    /// page. And the code that the server compiles for a long scan is slower than its interpreter.
    /// </summary>
    public override async Task PrepareScanAsync(bool inIndexOrder)
    {
        await Database.BeginTransactionAsync();
        await Database.ExecuteSqlRawAsync(inIndexOrder ? $"{NoJit}; SET LOCAL enable_sort = off" : NoJit);
    }

    protected override void OnModelCreating(ModelBuilder modelBuilder)
    {
        modelBuilder.Entity<Heartbeat>().Property(row => row.Id).ValueGeneratedNever();
        base.OnModelCreating(modelBuilder);

        // Byte order, as in SQLite, whatever the server's locale.
        modelBuilder.Entity<Interaction>().Property(row => row.Id).UseCollation("C");
        modelBuilder.Entity<StagedOutcome>().Property(row => row.InteractionId).UseCollation("C");
        modelBuilder.Entity<RepeatedReport>().Property(row => row.InteractionId).UseCollation("C");
    }

    /// <summary>For `dotnet ef migrations add`.</summary>
    internal sealed class Factory : IDesignTimeDbContextFactory<PostgresContext>
    {
        public PostgresContext CreateDbContext(string[] args) =>
            new(new Npgsql.NpgsqlConnection(), ownsConnection: true);
    }
}
