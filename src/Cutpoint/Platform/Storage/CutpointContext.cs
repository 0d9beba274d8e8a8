using System.Text.Json;
using Cutpoint.Platform.Storage.Tables;
using Microsoft.EntityFrameworkCore;

namespace Cutpoint.Platform.Storage;

/// <summary>The schema. Each database derives its own context, because each needs its own migrations.</summary>
internal abstract class CutpointContext(DbContextOptions options) : DbContext(options)
{
    public DbSet<DeploymentRow> Deployments => Set<DeploymentRow>();

    public DbSet<Interaction> Interactions => Set<Interaction>();

    public DbSet<LogEntry> Log => Set<LogEntry>();

    public DbSet<CheckpointRow> Checkpoints => Set<CheckpointRow>();

    public DbSet<OpenImport> Imports => Set<OpenImport>();

    public DbSet<ImportRecord> Files => Set<ImportRecord>();

    public DbSet<StagedOutcome> StagedOutcomes => Set<StagedOutcome>();

    public DbSet<RepeatedReport> RepeatedReports => Set<RepeatedReport>();

    public DbSet<KnownGroup> KnownGroups => Set<KnownGroup>();

    public DbSet<UploadRow> Uploads => Set<UploadRow>();

    public DbSet<UploadChunk> UploadChunks => Set<UploadChunk>();

    public DbSet<KeptBacktestRow> KeptBacktests => Set<KeptBacktestRow>();

    public DbSet<MissedCard> MissedCards => Set<MissedCard>();

    public DbSet<OpenErasure> Erasures => Set<OpenErasure>();

    public DbSet<Person> People => Set<Person>();

    public DbSet<AuditEvent> AuditEvents => Set<AuditEvent>();

    public DbSet<ApiKey> ApiKeys => Set<ApiKey>();

    public DbSet<CookieKey> CookieKeys => Set<CookieKey>();

    public DbSet<Session> Sessions => Set<Session>();

    public DbSet<UsedToken> UsedTokens => Set<UsedToken>();

    /// <summary>Without those that are deleted, and without drafts.</summary>
    public IQueryable<DeploymentRow> VisibleDeployments =>
        Deployments.Where(row => row.Name != null && !row.Name.StartsWith(DeploymentRow.DraftPrefix));

    /// <summary>
    /// Without the rows of imports that have not committed. As NOT IN, PostgreSQL reads the imports once; as a join it
    /// would open that empty table once for every row.
    /// </summary>
    public IQueryable<Interaction> Committed(IQueryable<Interaction> rows) =>
        rows.Where(row => row.ImportId == null || !Imports.Select(import => import.Id).Contains(row.ImportId.Value));

    /// <summary>Whether the deployment is still there, with this entry in its log.</summary>
    public Task<bool> HasAsync(LogHead head) => EntryAt(head).AnyAsync();

    public IQueryable<LogEntry> EntryAt(LogHead head) =>
        Log.Where(entry =>
            entry.DeploymentId == head.DeploymentId
            && entry.Version == head.Version
            && entry.CreatedAt == head.Stamp
            && Deployments.Any(row => row.Id == head.DeploymentId && row.Name != null)
        );

    /// <param name="inIndexOrder">Its query is to walk an index, and not to sort all that match.</param>
    public virtual Task PrepareScanAsync(bool inIndexOrder) => Task.CompletedTask;

    protected override void OnConfiguring(DbContextOptionsBuilder optionsBuilder) =>
        optionsBuilder
            .UseQueryTrackingBehavior(QueryTrackingBehavior.NoTracking)
            // No context is shared, and the check would cost an allocation for each row.
            .EnableThreadSafetyChecks(false);

    protected override void OnModelCreating(ModelBuilder modelBuilder)
    {
        modelBuilder.Entity<CookieKey>().Property(key => key.Id).ValueGeneratedNever();
        Sql.AddTo(modelBuilder);

        modelBuilder.Entity<OpenImport>().HasIndex(import => import.DeploymentId).IsUnique();
        modelBuilder.Entity<OpenImport>().Property(import => import.Id).ValueGeneratedNever();

        modelBuilder.Entity<ImportRecord>().Property(file => file.Id).ValueGeneratedNever();
        modelBuilder.Entity<ImportRecord>().HasIndex(file => new { file.DeploymentId, file.LastVersion });

        modelBuilder
            .Entity<KnownGroup>()
            .HasKey(row => new
            {
                row.DeploymentId,
                row.Name,
                row.Value,
            });
        modelBuilder
            .Entity<RepeatedReport>()
            .HasKey(row => new
            {
                row.DeploymentId,
                row.InteractionId,
                row.AfterVersion,
                row.Reported,
            });
        modelBuilder.Entity<MissedCard>().HasKey(row => new { row.DeploymentId, row.Reason });
        modelBuilder.Entity<OpenErasure>().Property(row => row.Id).ValueGeneratedNever();
        modelBuilder.Entity<KeptBacktestRow>().HasKey(row => row.DeploymentId);
        modelBuilder.Entity<KeptBacktestRow>().Property(row => row.DeploymentId).ValueGeneratedNever();
        modelBuilder.Entity<UploadChunk>().HasKey(chunk => new { chunk.UploadId, chunk.Number });

        // No foreign keys: they would lock the deployment's row once per decision. Writers check it once per batch.
        modelBuilder.Entity<DeploymentRow>().HasIndex(row => row.Name).IsUnique();
        modelBuilder.Entity<LogEntry>().HasKey(entry => new { entry.DeploymentId, entry.Version });
        modelBuilder.Entity<CheckpointRow>().HasKey(row => new { row.DeploymentId, row.Version });

        // The few entries that are about no case, so that pages need not pass over all the outcomes.
        modelBuilder
            .Entity<LogEntry>()
            .HasIndex(entry => new { entry.DeploymentId, entry.Version })
            .HasFilter("interaction_id IS NULL");
        modelBuilder.Entity<Interaction>().HasKey(row => new { row.DeploymentId, row.Id });

        // The filter is always true. It keeps a planner without statistics on a new deployment from scanning this index
        // to find an id.
        modelBuilder
            .Entity<Interaction>()
            .HasIndex(row => new
            {
                row.DeploymentId,
                row.CreatedAt,
                row.Id,
            })
            .HasFilter("created_at >= 0");

        // Only cases from files have such a date, so a decision pays nothing for this index.
        modelBuilder
            .Entity<Interaction>()
            .HasIndex(row => new { row.DeploymentId, row.DecidedAt })
            .HasFilter("decided_at IS NOT NULL");

        // The same device as the first: only a query in the order of the file can use the second index.
        modelBuilder
            .Entity<StagedOutcome>()
            .HasKey(row => new
            {
                row.ImportId,
                row.InteractionId,
                row.Number,
            });
        modelBuilder.Entity<StagedOutcome>().HasIndex(row => new { row.ImportId, row.Number }).HasFilter("number > 0");

        foreach (var entity in modelBuilder.Model.GetEntityTypes())
        {
            entity.SetTableName(JsonNamingPolicy.SnakeCaseLower.ConvertName(entity.GetTableName()!));
            foreach (var property in entity.GetProperties())
                property.SetColumnName(JsonNamingPolicy.SnakeCaseLower.ConvertName(property.Name));
        }
    }
}
