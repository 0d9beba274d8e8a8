using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace Cutpoint.Platform.Storage.Postgres.Migrations
{
    /// <inheritdoc />
    public partial class RepeatedOutcomes : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.AddColumn<long>(
                name: "repeated_at_version",
                table: "interactions",
                type: "bigint",
                nullable: true);
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropColumn(
                name: "repeated_at_version",
                table: "interactions");
        }
    }
}
