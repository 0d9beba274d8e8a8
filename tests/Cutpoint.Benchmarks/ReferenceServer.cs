using Microsoft.EntityFrameworkCore;

namespace Cutpoint.Benchmarks;

/// <summary>
/// The yardsticks: /stored saves each decision with one SaveChangesAsync, /unstored saves nothing. Neither checks a key
/// or learns.
/// </summary>
internal static class ReferenceServer
{
    public static async Task RunAsync()
    {
        var builder = WebApplication.CreateBuilder([
            "--hostBuilder:reloadConfigOnChange=false",
            "--Logging:LogLevel:Default=Warning",
        ]);
        var postgres = builder.Configuration.GetConnectionString("Postgres");
        builder.Services.AddDbContextPool<Context>(options =>
            _ = postgres is null
                ? options.UseSqlite(
                    $"Data Source={Path.Combine(builder.Configuration["Cutpoint:DataDirectory"], "reference.db")}"
                )
                : options.UseNpgsql(postgres)
        );
        var app = builder.Build();

        // EF Core creates a SQLite file in WAL mode, and SQLite's default is synchronous=FULL.
        using (var scope = app.Services.CreateScope())
            await scope.ServiceProvider.GetRequiredService<Context>().Database.EnsureCreatedAsync();

        app.MapGet("/health/ready", () => "ready");
        app.MapPost("/unstored", (Question question) => Decide(question));
        app.MapPost("/stored", async (Question question, Context context) =>
        {
            var row = context.Add(Decide(question)).Entity;
            await context.SaveChangesAsync();
            return row;
        });
        await app.RunAsync();
    }

    private static Row Decide(Question question) =>
        new(question.Deployment, question.Id, question.H, question.B, question.B > 0.5 ? 1 : 0, 0.5, DateTime.UtcNow);

    internal sealed record Question(string Deployment, string Id, double H, double B);

    [PrimaryKey(nameof(Deployment), nameof(Id))]
    internal sealed record Row(
        string Deployment,
        string Id,
        double H,
        double B,
        int Decision,
        double Threshold,
        DateTime CreatedAt
    );

    internal sealed class Context(DbContextOptions<Context> options) : DbContext(options)
    {
        public DbSet<Row> Rows => Set<Row>();
    }
}
