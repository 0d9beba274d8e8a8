using System.Diagnostics;
using ParquetSharp;

namespace Cutpoint.Tests.Processes;

/// <summary>Files and reports in a small heap, and a small temporary folder.</summary>
public class MemoryTests
{
    [Fact]
    public async Task Two_reports_at_once_fit_although_every_case_has_its_own_combination_of_groups()
    {
        const int Rows = 80_000;
        int[] sizes = [2, 3, 5, 10, 30, 50, 100, 300];
        var names = string.Join(',', sizes.Select(size => $"of{size}"));
        var random = new Random(1);
        var lines =
            from line in Csv.History(Rows).Trim().Split('\n').Skip(1)
            select $"{line},{string.Join(',', sizes.Select(size => $"value {random.Next(size)}"))}\n";
        using var store = new Store(Engine.Sqlite);
        var file = store.Write("past.csv", $"id,h,b,y,{names}\n{string.Concat(lines)}");
        (await store.RunAsync("import", file, "--groups", names)).Succeeded();
        await using var service = await ServeAsync(store);
        var api = new Api(service);

        var reports = await Task.WhenAll(api.GetAsync($"{api.Path}/report"), api.GetAsync($"{api.Path}/report"));

        Assert.All(reports, report => Assert.Equal(sizes.Sum(), report.Is(200)["fixedRule"]["groups"].AsArray().Count));
    }

    [Fact]
    public async Task The_log_can_be_read_although_many_of_its_entries_count_all_cases_again()
    {
        const int Changes = 16;
        const string Reason = """Checked "counts":[1,2] first""";
        using var store = new Store(Engine.Sqlite);
        var rows = Enumerable.Range(0, 100_000).Select(row => $"{row},low,0.{row:D5},{row % 2}\n");
        await using var service = await ServeAsync(store);
        var api = new Api(service);
        (await api.UploadAsync("history", "id,h,b,y\n" + string.Concat(rows))).Is(200);
        for (var year = 2000; year < 2000 + Changes; year++)
            (await api.PutAsync(new { learnFrom = $"{year}-01-01", reason = Reason })).Is(200);

        var entries = (await api.GetAsync($"{api.Path}/log")).Is(200)["items"].AsArray();
        var page = (await api.GetAsync("/console/deployments/default/log")).Is(200).Text;

        Assert.Equal(Changes, entries.Count(entry => (string)entry["detail"]["reason"] == Reason));
        Assert.Contains("Imported 100,000 cases", page);
    }

    [Fact]
    public async Task An_analysis_that_fails_says_so_and_rests()
    {
        using var store = new Store(Engine.Sqlite);
        (await store.RunAsync("import", store.Write("past.csv", Csv.History(51_000)))).Succeeded();
        store.Sql("UPDATE interactions SET groups = 'damaged' WHERE id = '50000'");
        await using var service = await store.ServeAsync();
        Task<Reply> OverviewAsync() => new Api(service).GetAsync("/console/deployments/default");

        await Eventually.TrueAsync(
            async () => (await OverviewAsync()).Text.Contains("could not be computed"),
            "it says so"
        );

        for (var visit = 0; visit < 5; visit++)
            Assert.False((await OverviewAsync()).Is(200).Message.Headers.Contains("Refresh"));
        Assert.InRange(service.Log.Split("An analysis failed").Length - 1, 1, 2);
        (await new Api(service).DecideAsync("live", "low", 0.5)).Is(200);
    }

    [Theory]
    [InlineData("csv")]
    [InlineData("parquet")]
    public async Task Columns_that_nobody_uses_take_little_memory(string kind)
    {
        using var store = new Store(Engine.Sqlite);
        var file = kind == "csv" ? WideCsv() : ParquetWithNotes();
        await using var service = await ServeAsync(store);
        var api = new Api(service);

        var id = (await api.SendAsync("POST", "/backtests?runs=2", new ByteArrayContent(file))).Is(202)["id"];
        Assert.Equal("done", (string)(await api.FinishedBacktestAsync($"/backtests/{id}"))["state"]);

        // A file without ids is searched for them once there are stored cases.
        await api.TeachAsync("live", "low", 0.5, 1);
        (await api.SendAsync("POST", $"{api.Path}/history", new ByteArrayContent(file))).Is(200);
        Assert.Equal(2001, await api.OutcomesAsync());
    }

    [Fact]
    public async Task A_workbook_with_too_much_text_is_refused_with_the_limit()
    {
        var random = new Random(1);
        var notes = Enumerable
            .Range(0, 4000)
            .Select(_ => $"<si><t>{random.GetHexString(1000)}{new string('x', 19_000)}</t></si>");
        var parts = Xlsx.Parts([
            ["h", "b", "y"],
            ["low", 0.5, 1],
        ]);
        parts["xl/sharedStrings.xml"] =
            $"""<sst xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main">{string.Concat(notes)}</sst>""";
        using var store = new Store(Engine.Sqlite);
        await using var service = await ServeAsync(store);

        var reply = await new Api(service).SendAsync("POST", "/backtests", new ByteArrayContent(Xlsx.Zip(parts)));

        Assert.Contains("workbooks with up to 25 MiB", (string)reply.IsProblem(413, "too_large")["accepted"]);
    }

    [Fact]
    public async Task A_full_temporary_folder_is_named_as_the_cause()
    {
        var canMount = await Command.RunAsync(new ProcessStartInfo(Needs.Program("unshare"), ["-rm", "true"]));
        Assert.SkipUnless(canMount.ExitCode == 0, "This system lets no process have mounts of its own.");
        using var store = new Store(Engine.Sqlite);
        store.Settings["TMPDIR"] = Directory.CreateDirectory(Path.Combine(store.Folder, "small")).FullName;
        var start = Command.Cutpoint([], store.Settings);
        string[] mounting =
        [
            "-rm",
            "sh",
            "-c",
            "mount -t tmpfs -o size=256k none \"$TMPDIR\" && exec dotnet \"$@\"",
            "sh",
        ];
        start.FileName = "unshare";
        foreach (var (index, argument) in mounting.Index())
            start.ArgumentList.Insert(index, argument);
        await using var service = await new Service(start).ReadyAsync();
        var api = new Api(service);
        var large = Csv.History(40_000);

        MultipartFormDataContent Form() => new() { { new StringContent(large), "file", "past.csv" } };
        (await api.UploadAsync("history", large)).IsProblem(503, "temporary_folder_full");
        (await api.SendAsync("POST", $"{api.Path}/history", Form())).IsProblem(503, "temporary_folder_full");
        Assert.Contains(
            "temporary folder is full",
            (await api.SendAsync("POST", "/console/backtests", Form())).Is(503).Text
        );
        (await api.UploadAsync("history", Csv.History(100))).Is(200);
    }

    private static Task<Service> ServeAsync(Store store)
    {
        store.Settings["DOTNET_GCHeapHardLimit"] = $"{150 << 20:x}";
        return store.ServeAsync();
    }

    private static byte[] WideCsv()
    {
        var names = string.Concat(Enumerable.Range(0, 3000).Select(column => $",c{column}"));
        var cells = string.Concat(Enumerable.Repeat(",12", 3000));
        var lines = Csv.History(2000)
            .Trim()
            .Split('\n')
            .Skip(1)
            .Select(line => $"{line[(line.IndexOf(',') + 1)..]}{cells}\n");
        return System.Text.Encoding.UTF8.GetBytes($"h,b,y{names}\n{string.Concat(lines)}");
    }

    private static byte[] ParquetWithNotes()
    {
        var rows = Csv.History(2000).Trim().Split('\n').Skip(1).Select(line => line.Split(',')).ToList();
        var note = new string('x', 60_000);
        using var bytes = new MemoryStream();
        Column[] columns =
        [
            new Column<string>("h"),
            new Column<string>("b"),
            new Column<string>("y"),
            new Column<string>("notes"),
        ];
        using var writer = new ParquetFileWriter(bytes, columns, leaveOpen: true);
        var group = writer.AppendRowGroup();
        for (var column = 1; column <= columns.Length; column++)
        {
            using var cells = group.NextColumn().LogicalWriter<string>();
            cells.WriteBatch([.. rows.Select(row => row.ElementAtOrDefault(column) ?? note)]);
        }

        writer.Close();
        return bytes.ToArray();
    }
}
