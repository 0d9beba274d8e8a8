namespace Cutpoint.Tests.Processes;

public class RefusedValueTests
{
    [Theory]
    [MemberData(nameof(Store.Engines), MemberType = typeof(Store))]
    public async Task An_item_that_the_database_refuses_fails_alone(Engine engine)
    {
        using var store = new Store(engine);
        await using var service = await store.HostAsync();
        var api = new Api(service);
        store.Sql(
            engine == Engine.Postgres
                ? "ALTER TABLE interactions ADD CHECK (id NOT LIKE '%3'); ALTER TABLE log ADD CHECK (interaction_id NOT LIKE '%7')"
                : """
                CREATE TRIGGER no_3 BEFORE INSERT ON interactions WHEN NEW.id LIKE '%3' BEGIN SELECT RAISE(ABORT, 'no'); END;
                CREATE TRIGGER no_7 BEFORE INSERT ON log WHEN NEW.interaction_id LIKE '%7' BEGIN SELECT RAISE(ABORT, 'no'); END;
                """
        );
        var ids = Enumerable.Range(0, 300).Select(number => $"c{number}").ToList();

        var decisions = await Task.WhenAll(ids.Select(id => api.DecideAsync(id, "low", 0.5)));
        var outcomes = await Task.WhenAll(ids.Select(id => api.FeedbackAsync(id, 1)));

        Assert.Equal(ids.Select(id => id[^1] == '3' ? 400 : 200), decisions.Select(reply => reply.Status));
        Assert.Equal(
            ids.Select(id =>
                id[^1] switch
                {
                    '3' => 404,
                    '7' => 400,
                    _ => 200,
                }
            ),
            outcomes.Select(reply => reply.Status)
        );
        decisions[3].IsProblem(400, "refused_by_database");
        (await api.UploadAsync("history", Csv.History(5))).IsProblem(400, "refused_by_database");
        Assert.Equal((240, 0L), (await api.OutcomesAsync(), store.Sql("SELECT COUNT(*) FROM imports")));
        await store.VerifyAsync();
    }

    [Fact]
    public async Task A_database_that_cannot_hold_every_id_is_refused_and_its_data_moves_as_the_message_says()
    {
        Needs.That(PostgresServer.Binaries is not null, "pg_dump");
        using var narrow = new Store(Engine.Postgres, creation: "ENCODING WIN1252 LOCALE 'C' TEMPLATE template0");
        using var wide = new Store(Engine.Postgres);
        narrow.Sql(await File.ReadAllTextAsync(Path.Combine(Store.Formats, "1.0.0", "postgres.sql")));

        var run = await narrow.RunAsync("verify");

        Assert.Equal(1, run.ExitCode);
        Assert.Matches("^cutpoint: .*its encoding is WIN1252.*pg_dump.*\n$", run.Error);
        Assert.Equal(1L, narrow.Sql("""SELECT COUNT(*) FROM "__EFMigrationsHistory" """));

        var dump = Path.Combine(narrow.Folder, "backup.dump");
        await narrow.ToolAsync("pg_dump", "--format=custom", "--file", dump);
        await wide.ToolAsync("pg_restore", "--single-transaction", dump);
        Assert.Contains("120 decisions recomputed", await wide.VerifyAsync());
    }
}
