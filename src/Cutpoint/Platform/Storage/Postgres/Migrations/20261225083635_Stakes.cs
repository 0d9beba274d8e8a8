using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace Cutpoint.Platform.Storage.Postgres.Migrations
{
    /// <inheritdoc />
    public partial class Stakes : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.AddColumn<long>(
                name: "value",
                table: "staged_outcomes",
                type: "bigint",
                nullable: true);

            migrationBuilder.AddColumn<long>(
                name: "amount",
                table: "repeated_reports",
                type: "bigint",
                nullable: true);

            migrationBuilder.AddColumn<long>(
                name: "previous_value",
                table: "log",
                type: "bigint",
                nullable: true);

            migrationBuilder.AddColumn<long>(
                name: "value",
                table: "log",
                type: "bigint",
                nullable: true);

            migrationBuilder.AddColumn<int>(
                name: "chance",
                table: "interactions",
                type: "integer",
                nullable: true);

            migrationBuilder.AddColumn<long>(
                name: "gain",
                table: "interactions",
                type: "bigint",
                nullable: true);

            migrationBuilder.AddColumn<long>(
                name: "loss",
                table: "interactions",
                type: "bigint",
                nullable: true);

            migrationBuilder.AddColumn<long>(
                name: "value",
                table: "interactions",
                type: "bigint",
                nullable: true);
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropColumn(
                name: "value",
                table: "staged_outcomes");

            migrationBuilder.DropColumn(
                name: "amount",
                table: "repeated_reports");

            migrationBuilder.DropColumn(
                name: "previous_value",
                table: "log");

            migrationBuilder.DropColumn(
                name: "value",
                table: "log");

            migrationBuilder.DropColumn(
                name: "chance",
                table: "interactions");

            migrationBuilder.DropColumn(
                name: "gain",
                table: "interactions");

            migrationBuilder.DropColumn(
                name: "loss",
                table: "interactions");

            migrationBuilder.DropColumn(
                name: "value",
                table: "interactions");
        }
    }
}
