using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace Cutpoint.Platform.Storage.Sqlite.Migrations
{
    /// <inheritdoc />
    public partial class AuditTrailAndStagedOutcomes : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.AddColumn<long>(
                name: "held_import_id",
                table: "deployments",
                type: "INTEGER",
                nullable: true);

            migrationBuilder.AddColumn<long>(
                name: "held_version",
                table: "deployments",
                type: "INTEGER",
                nullable: true);

            migrationBuilder.CreateTable(
                name: "audit_events",
                columns: table => new
                {
                    id = table.Column<long>(type: "INTEGER", nullable: false)
                        .Annotation("Sqlite:Autoincrement", true),
                    kind = table.Column<int>(type: "INTEGER", nullable: false),
                    created_at = table.Column<long>(type: "INTEGER", nullable: false),
                    created_by = table.Column<string>(type: "TEXT", nullable: false),
                    deployment = table.Column<string>(type: "TEXT", nullable: true),
                    deployment_id = table.Column<long>(type: "INTEGER", nullable: true),
                    log_entries = table.Column<long>(type: "INTEGER", nullable: true),
                    interactions = table.Column<long>(type: "INTEGER", nullable: true),
                    outcomes = table.Column<long>(type: "INTEGER", nullable: true),
                    key_id = table.Column<string>(type: "TEXT", nullable: true),
                    role = table.Column<int>(type: "INTEGER", nullable: true),
                    label = table.Column<string>(type: "TEXT", nullable: true)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_audit_events", x => x.id);
                });

            migrationBuilder.CreateTable(
                name: "staged_outcomes",
                columns: table => new
                {
                    import_id = table.Column<long>(type: "INTEGER", nullable: false),
                    interaction_id = table.Column<string>(type: "TEXT", nullable: false),
                    number = table.Column<int>(type: "INTEGER", nullable: false),
                    y = table.Column<bool>(type: "INTEGER", nullable: false),
                    action = table.Column<bool>(type: "INTEGER", nullable: true),
                    previous_y = table.Column<bool>(type: "INTEGER", nullable: true),
                    created_by = table.Column<string>(type: "TEXT", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_staged_outcomes", x => new { x.import_id, x.interaction_id, x.number });
                });

            migrationBuilder.CreateIndex(
                name: "IX_staged_outcomes_import_id_number",
                table: "staged_outcomes",
                columns: new[] { "import_id", "number" },
                filter: "number > 0");

            // Earlier keys kept when they were made and revoked, but not by whom.
            migrationBuilder.Sql("""
                INSERT INTO audit_events (kind, created_at, created_by, deployment, key_id, role, label)
                SELECT 1, created_at, 'unknown', deployment, id, role, label FROM api_keys
                UNION ALL
                SELECT 2, revoked_at, 'unknown', deployment, id, role, label FROM api_keys WHERE revoked_at IS NOT NULL
                ORDER BY 2
                """);
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropTable(
                name: "audit_events");

            migrationBuilder.DropTable(
                name: "staged_outcomes");

            migrationBuilder.DropColumn(
                name: "held_import_id",
                table: "deployments");

            migrationBuilder.DropColumn(
                name: "held_version",
                table: "deployments");
        }
    }
}
