using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace Cutpoint.Platform.Storage.Sqlite.Migrations
{
    /// <inheritdoc />
    public partial class DatesOfCases : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.AddColumn<long>(
                name: "outcome_at",
                table: "staged_outcomes",
                type: "INTEGER",
                nullable: true);

            migrationBuilder.AddColumn<int>(
                name: "acting",
                table: "log",
                type: "INTEGER",
                nullable: true);

            migrationBuilder.AddColumn<long>(
                name: "decided_at",
                table: "log",
                type: "INTEGER",
                nullable: true);

            migrationBuilder.AddColumn<long>(
                name: "outcome_at",
                table: "log",
                type: "INTEGER",
                nullable: true);

            migrationBuilder.AddColumn<long>(
                name: "decided_at",
                table: "interactions",
                type: "INTEGER",
                nullable: true);

            migrationBuilder.AddColumn<long>(
                name: "outcome_at",
                table: "interactions",
                type: "INTEGER",
                nullable: true);

            migrationBuilder.AddColumn<long>(
                name: "open_from",
                table: "deployments",
                type: "INTEGER",
                nullable: true);

            // An outcome that is on record already became known when it was reported.
            migrationBuilder.Sql(
                """
                UPDATE interactions SET outcome_at = (
                    SELECT created_at FROM log
                    WHERE log.deployment_id = interactions.deployment_id AND log.version = interactions.outcome_version)
                WHERE y IS NOT NULL AND outcome_version IS NOT NULL
                """);

            migrationBuilder.CreateIndex(
                name: "IX_interactions_deployment_id_decided_at",
                table: "interactions",
                columns: new[] { "deployment_id", "decided_at" },
                filter: "decided_at IS NOT NULL");
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropIndex(
                name: "IX_interactions_deployment_id_decided_at",
                table: "interactions");

            migrationBuilder.DropColumn(
                name: "outcome_at",
                table: "staged_outcomes");

            migrationBuilder.DropColumn(
                name: "acting",
                table: "log");

            migrationBuilder.DropColumn(
                name: "decided_at",
                table: "log");

            migrationBuilder.DropColumn(
                name: "outcome_at",
                table: "log");

            migrationBuilder.DropColumn(
                name: "decided_at",
                table: "interactions");

            migrationBuilder.DropColumn(
                name: "outcome_at",
                table: "interactions");

            migrationBuilder.DropColumn(
                name: "open_from",
                table: "deployments");
        }
    }
}
