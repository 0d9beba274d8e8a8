using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace Cutpoint.Platform.Storage.Postgres.Migrations
{
    /// <inheritdoc />
    public partial class ListOfFiles : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.AddColumn<bool>(
                name: "previous_action",
                table: "log",
                type: "boolean",
                nullable: true);

            migrationBuilder.AddColumn<long>(
                name: "previous_outcome_at",
                table: "log",
                type: "bigint",
                nullable: true);

            migrationBuilder.CreateTable(
                name: "files",
                columns: table => new
                {
                    id = table.Column<long>(type: "bigint", nullable: false),
                    deployment_id = table.Column<long>(type: "bigint", nullable: false),
                    first_version = table.Column<long>(type: "bigint", nullable: false),
                    last_version = table.Column<long>(type: "bigint", nullable: false),
                    new_cases = table.Column<int>(type: "integer", nullable: true),
                    created_at = table.Column<long>(type: "bigint", nullable: false),
                    created_by = table.Column<string>(type: "text", nullable: false),
                    detail = table.Column<string>(type: "text", nullable: true),
                    undone_version = table.Column<long>(type: "bigint", nullable: true)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_files", x => x.id);
                });

            migrationBuilder.CreateIndex(
                name: "IX_files_deployment_id_last_version",
                table: "files",
                columns: new[] { "deployment_id", "last_version" });

            // 1.0.0 wrote an import and its outcomes for pending cases in one transaction, and so with one time.
            migrationBuilder.Sql(
                """
                INSERT INTO files (id, deployment_id, first_version, last_version, new_cases, created_at, created_by)
                SELECT CAST(CAST(detail AS json) ->> 'importId' AS bigint), deployment_id, version,
                    COALESCE(
                        (SELECT later.version - 1 FROM log later
                            WHERE later.deployment_id = log.deployment_id AND later.version > log.version
                                AND later.created_at <> log.created_at
                            ORDER BY later.version LIMIT 1),
                        (SELECT MAX(version) FROM log later WHERE later.deployment_id = log.deployment_id)),
                    CAST(CAST(detail AS json) ->> 'rows' AS integer), created_at, created_by
                FROM log WHERE kind = 4
                """);
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropTable(
                name: "files");

            migrationBuilder.DropColumn(
                name: "previous_action",
                table: "log");

            migrationBuilder.DropColumn(
                name: "previous_outcome_at",
                table: "log");
        }
    }
}
