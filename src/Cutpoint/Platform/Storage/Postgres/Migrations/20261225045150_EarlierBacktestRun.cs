using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace Cutpoint.Platform.Storage.Postgres.Migrations
{
    /// <inheritdoc />
    public partial class EarlierBacktestRun : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.AddColumn<long>(
                name: "earlier_ended_at",
                table: "uploads",
                type: "bigint",
                nullable: true);

            migrationBuilder.AddColumn<string>(
                name: "earlier_plan",
                table: "uploads",
                type: "text",
                nullable: true);

            migrationBuilder.AddColumn<string>(
                name: "earlier_result",
                table: "uploads",
                type: "text",
                nullable: true);
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropColumn(
                name: "earlier_ended_at",
                table: "uploads");

            migrationBuilder.DropColumn(
                name: "earlier_plan",
                table: "uploads");

            migrationBuilder.DropColumn(
                name: "earlier_result",
                table: "uploads");
        }
    }
}
