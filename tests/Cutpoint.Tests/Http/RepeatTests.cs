using System.Text.RegularExpressions;

namespace Cutpoint.Tests.Http;

public sealed class SqliteRepeatTests() : RepeatTests(Engine.Sqlite);

public sealed class PostgresRepeatTests() : RepeatTests(Engine.Postgres);

/// <summary>The same cases again, under other ids or none.</summary>
public abstract class RepeatTests(Engine engine)
{
    [Theory]
    [InlineData("1001", "1001.0")]
    [InlineData("1001.0", "1001")]
    [InlineData("0001001", "1001")]
    [InlineData("1001", "001001")]
    [InlineData("001001", "1001.0")]
    [InlineData("1001", "1,001")]
    [InlineData("100000", "1e+05")]
    [InlineData("1e+05", "100000")]
    public async Task An_id_written_another_way_is_asked_about(string first, string then)
    {
        var api = await Services.DeploymentAsync(engine);
        (await api.UploadAsync("history", $"id;h;b;y\n{first};low;0.4321;\n")).Is(200);
        var again = $"id;h;b;y\n{then};low;0.43;1\n";

        var refusal = (await api.UploadAsync("history", again)).IsProblem(409, "same_cases");
        var unknown = (await api.UploadAsync("outcomes?skip-invalid=true", again)).IsProblem(404, "unknown_id");

        Assert.All([refusal, unknown], reply =>
            Assert.Matches($"'{Regex.Escape(then)}'.*'{Regex.Escape(first)}'", (string)reply["detail"])
        );
        Assert.Equal((1, 1, 0, 0, 0), (await api.UploadAsync("outcomes?same-ids=true", again)).Tally());
        Assert.Equal((1, 0, 0, 1, 0), (await api.UploadAsync("history?same-ids=true", again)).Tally());
        Assert.Equal("0.4321:1", await api.StoredAsync());
        Assert.Equal((1, 1, 0, 0, 0), (await api.UploadAsync("history?new-cases=true", again)).Tally());
    }

    [Fact]
    public async Task Ids_that_really_differ_are_never_merged()
    {
        var api = await Services.DeploymentAsync(engine);

        (await api.UploadAsync("history", "id,h,b,y\n7,low,0.1,0\n07,low,0.1,1\n1.1,low,0.2,0\n")).Is(200);
        (await api.UploadAsync("history?same-ids=true", "id,h,b,y\n007,high,0.9,1\n1.10,low,0.2,1\n")).Is(200);

        Assert.Equal("0.9:1 0.1:1 0.2:0 0.2:1 0.1:0", await api.StoredAsync());
    }

    [Fact]
    public async Task An_id_column_under_another_name_is_found()
    {
        var api = await Services.DeploymentAsync(engine);
        (await api.UploadAsync("history", Csv.History(3))).Is(200);
        var renamed = "loan_" + Csv.History(4);

        var refusal = (await api.UploadAsync("history", renamed)).IsProblem(409, "same_cases");

        Assert.Contains("id='loan_id'", (string)refusal["detail"]);
        Assert.Equal((4, 1, 0, 3, 0), (await api.UploadAsync("history?id=loan_id", renamed)).Tally());
    }

    [Fact]
    public async Task A_growing_export_without_ids_is_stopped_in_any_order()
    {
        var api = await Services.DeploymentAsync(engine);
        var lines = Csv.History(600).TrimEnd().Split('\n');
        var first = await api.UploadAsync("history?id=", string.Join('\n', lines[..301]));
        Assert.Contains("has no ids", (string)first["notes"][0]);

        string[][] later = [lines, [lines[0], .. lines[200..].Reverse()]];
        foreach (
            var (file, query) in later.SelectMany(
                _ => new[] { "?id=", "", "?dry-run=true" },
                (file, query) => (file, query)
            )
        )
        {
            (await api.UploadAsync($"history{query}", string.Join('\n', file))).IsProblem(409, "same_cases");
        }

        Assert.Equal(300, await api.OutcomesAsync());
        (await api.SendAsync("DELETE", $"{api.Path}/imports/1")).Is(200);
        Assert.Equal((600, 600, 0, 0, 0), (await api.UploadAsync("history?id=", string.Join('\n', lines))).Tally());
    }

    [Fact]
    public async Task A_reordered_file_without_ids_is_stopped_though_b_takes_few_values()
    {
        var api = await Services.DeploymentAsync(engine);
        var random = new Random(0);
        List<string> Month() =>
            [.. Enumerable.Range(0, 500).Select(_ => $"{random.NextDouble()},{random.Next(5) / 4.0},{random.Next(2)}")];
        Task<Reply> SendAsync(IEnumerable<string> rows, string query = "") =>
            api.UploadAsync($"history{query}", string.Join('\n', ["h,b,y", .. rows]));
        var first = Month();
        (await SendAsync(first)).Is(200);
        (await SendAsync(Month())).Is(200);

        (await SendAsync(first.Order(), "?dry-run=true")).IsProblem(409, "same_cases");
        (await SendAsync(first.Order())).IsProblem(409, "same_cases");

        Assert.Equal(1000, await api.OutcomesAsync());
        Assert.Equal((500, 500, 0, 0, 0), (await SendAsync(first.Order(), "?new-cases=true")).Tally());
    }

    [Fact]
    public async Task Other_cases_without_ids_are_not_stopped_however_b_is_spread()
    {
        var random = new Random(0);
        Func<double>[] spreads =
        [
            () => Math.Round(random.NextDouble(), 6),
            () => Math.Round(random.NextDouble(), 3),
            () => random.Next(13) / 12.0,
            () => Math.Round(Math.Pow(random.NextDouble(), 6), 4),
            () => random.Next(2) == 0 ? 0.5 : Math.Round(random.NextDouble(), 6),
        ];
        foreach (var spread in spreads)
        {
            var api = await Services.DeploymentAsync(engine);
            foreach (var rows in new[] { 5, 40, 2000, 3, 300 })
            {
                var file = Enumerable
                    .Range(1, rows)
                    .Select(row => $"{row},{random.NextDouble()},{spread()},{random.Next(2)}\n");
                (await api.UploadAsync("history", "row,h,b,y\n" + string.Concat(file))).Is(200);
            }
        }
    }
}
