using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace Cutpoint.Platform.Storage.Sqlite.Migrations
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
                type: "INTEGER",
                nullable: true);

            migrationBuilder.AddColumn<string>(
                name: "earlier_plan",
                table: "uploads",
                type: "TEXT",
                nullable: true);

            migrationBuilder.AddColumn<string>(
                name: "earlier_result",
                table: "uploads",
                type: "TEXT",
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
