using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace Cutpoint.Platform.Storage.Sqlite.Migrations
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
                type: "INTEGER",
                nullable: true);

            migrationBuilder.AddColumn<long>(
                name: "previous_outcome_at",
                table: "log",
                type: "INTEGER",
                nullable: true);

            migrationBuilder.CreateTable(
                name: "files",
                columns: table => new
                {
                    id = table.Column<long>(type: "INTEGER", nullable: false),
                    deployment_id = table.Column<long>(type: "INTEGER", nullable: false),
                    first_version = table.Column<long>(type: "INTEGER", nullable: false),
                    last_version = table.Column<long>(type: "INTEGER", nullable: false),
                    new_cases = table.Column<int>(type: "INTEGER", nullable: true),
                    created_at = table.Column<long>(type: "INTEGER", nullable: false),
                    created_by = table.Column<string>(type: "TEXT", nullable: false),
                    detail = table.Column<string>(type: "TEXT", nullable: true),
                    undone_version = table.Column<long>(type: "INTEGER", nullable: true)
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
                SELECT json_extract(detail, '$.importId'), deployment_id, version,
                    COALESCE(
                        (SELECT later.version - 1 FROM log later
                            WHERE later.deployment_id = log.deployment_id AND later.version > log.version
                                AND later.created_at <> log.created_at
                            ORDER BY later.version LIMIT 1),
                        (SELECT MAX(version) FROM log later WHERE later.deployment_id = log.deployment_id)),
                    json_extract(detail, '$.rows'), created_at, created_by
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
