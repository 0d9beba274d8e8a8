using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace Cutpoint.Storage.Sqlite.Migrations
{
    /// <inheritdoc />
    public partial class Initial : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.CreateTable(
                name: "api_keys",
                columns: table => new
                {
                    id = table.Column<string>(type: "TEXT", nullable: false),
                    hash = table.Column<string>(type: "TEXT", nullable: false),
                    role = table.Column<int>(type: "INTEGER", nullable: false),
                    deployment = table.Column<string>(type: "TEXT", nullable: true),
                    label = table.Column<string>(type: "TEXT", nullable: false),
                    created_at = table.Column<long>(type: "INTEGER", nullable: false),
                    revoked_at = table.Column<long>(type: "INTEGER", nullable: true)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_api_keys", x => x.id);
                });

            migrationBuilder.CreateTable(
                name: "cookie_keys",
                columns: table => new
                {
                    id = table.Column<int>(type: "INTEGER", nullable: false),
                    xml = table.Column<string>(type: "TEXT", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_cookie_keys", x => x.id);
                });

            migrationBuilder.CreateTable(
                name: "deployments",
                columns: table => new
                {
                    id = table.Column<long>(type: "INTEGER", nullable: false)
                        .Annotation("Sqlite:Autoincrement", true),
                    name = table.Column<string>(type: "TEXT", nullable: true),
                    version = table.Column<long>(type: "INTEGER", nullable: false),
                    secret = table.Column<byte[]>(type: "BLOB", nullable: false),
                    created_at = table.Column<long>(type: "INTEGER", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_deployments", x => x.id);
                });

            migrationBuilder.CreateTable(
                name: "imports",
                columns: table => new
                {
                    id = table.Column<long>(type: "INTEGER", nullable: false),
                    deployment_id = table.Column<long>(type: "INTEGER", nullable: false),
                    started_at = table.Column<long>(type: "INTEGER", nullable: false),
                    touched_at = table.Column<long>(type: "INTEGER", nullable: false),
                    abandoned = table.Column<bool>(type: "INTEGER", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_imports", x => x.id);
                });

            migrationBuilder.CreateTable(
                name: "interactions",
                columns: table => new
                {
                    deployment_id = table.Column<long>(type: "INTEGER", nullable: false),
                    id = table.Column<string>(type: "TEXT", nullable: false),
                    level = table.Column<int>(type: "INTEGER", nullable: false),
                    h = table.Column<int>(type: "INTEGER", nullable: true),
                    b = table.Column<int>(type: "INTEGER", nullable: false),
                    created_at = table.Column<long>(type: "INTEGER", nullable: false),
                    created_by = table.Column<string>(type: "TEXT", nullable: false),
                    import_id = table.Column<long>(type: "INTEGER", nullable: true),
                    decision = table.Column<bool>(type: "INTEGER", nullable: true),
                    threshold = table.Column<int>(type: "INTEGER", nullable: true),
                    policy_version = table.Column<long>(type: "INTEGER", nullable: true),
                    outcomes = table.Column<long>(type: "INTEGER", nullable: true),
                    learner = table.Column<string>(type: "TEXT", nullable: true),
                    learner_revision = table.Column<int>(type: "INTEGER", nullable: true),
                    exploratory = table.Column<bool>(type: "INTEGER", nullable: false),
                    probability = table.Column<int>(type: "INTEGER", nullable: true),
                    y = table.Column<bool>(type: "INTEGER", nullable: true),
                    action = table.Column<bool>(type: "INTEGER", nullable: true),
                    outcome_version = table.Column<long>(type: "INTEGER", nullable: true)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_interactions", x => new { x.deployment_id, x.id });
                });

            migrationBuilder.CreateTable(
                name: "log",
                columns: table => new
                {
                    deployment_id = table.Column<long>(type: "INTEGER", nullable: false),
                    version = table.Column<long>(type: "INTEGER", nullable: false),
                    kind = table.Column<int>(type: "INTEGER", nullable: false),
                    created_at = table.Column<long>(type: "INTEGER", nullable: false),
                    created_by = table.Column<string>(type: "TEXT", nullable: false),
                    interaction_id = table.Column<string>(type: "TEXT", nullable: true),
                    level = table.Column<int>(type: "INTEGER", nullable: true),
                    b = table.Column<int>(type: "INTEGER", nullable: true),
                    y = table.Column<bool>(type: "INTEGER", nullable: true),
                    previous_y = table.Column<bool>(type: "INTEGER", nullable: true),
                    action = table.Column<bool>(type: "INTEGER", nullable: true),
                    previous_version = table.Column<long>(type: "INTEGER", nullable: true),
                    detail = table.Column<string>(type: "TEXT", nullable: true)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_log", x => new { x.deployment_id, x.version });
                });

            migrationBuilder.CreateIndex(
                name: "IX_deployments_name",
                table: "deployments",
                column: "name",
                unique: true);

            migrationBuilder.CreateIndex(
                name: "IX_imports_deployment_id",
                table: "imports",
                column: "deployment_id",
                unique: true);

            migrationBuilder.CreateIndex(
                name: "IX_interactions_deployment_id_created_at_id",
                table: "interactions",
                columns: new[] { "deployment_id", "created_at", "id" },
                filter: "created_at >= 0");
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropTable(
                name: "api_keys");

            migrationBuilder.DropTable(
                name: "cookie_keys");

            migrationBuilder.DropTable(
                name: "deployments");

            migrationBuilder.DropTable(
                name: "imports");

            migrationBuilder.DropTable(
                name: "interactions");

            migrationBuilder.DropTable(
                name: "log");
        }
    }
}
