using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace Cutpoint.Platform.Storage.Postgres.Migrations
{
    /// <inheritdoc />
    public partial class Models : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.AddColumn<int>(
                name: "counted_b",
                table: "log",
                type: "integer",
                nullable: true);

            migrationBuilder.AddColumn<int>(
                name: "model",
                table: "interactions",
                type: "integer",
                nullable: true);

            migrationBuilder.AddColumn<string>(
                name: "scores",
                table: "interactions",
                type: "text",
                nullable: true);

            migrationBuilder.AddColumn<string>(
                name: "lineage",
                table: "deployments",
                type: "text",
                nullable: true);
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropColumn(
                name: "counted_b",
                table: "log");

            migrationBuilder.DropColumn(
                name: "model",
                table: "interactions");

            migrationBuilder.DropColumn(
                name: "scores",
                table: "interactions");

            migrationBuilder.DropColumn(
                name: "lineage",
                table: "deployments");
        }
    }
}
