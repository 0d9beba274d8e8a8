using Cutpoint.Core;
using Cutpoint.Platform.Files;

namespace Cutpoint.Tests.Files;

/// <summary>Files that other programs wrote, by Parquet/write.py.</summary>
public class ParquetTests
{
    private static readonly string Folder = Path.Combine(Needs.Repository, "tests/Cutpoint.Tests/Files/Parquet");

    public static TheoryData<string> Writers =>
        [.. Directory.GetFiles(Path.Combine(Folder, "cases")).Select(Path.GetFileNameWithoutExtension)];

    [Fact]
    public async Task Every_writers_file_is_imported_as_its_CSV_is_on_a_machine_in_New_York()
    {
        using var store = new Store(Engine.Sqlite);
        store.Settings["TZ"] = "America/New_York";
        await using var service = await store.ServeAsync();
        async Task<List<string>> ImportedAsync(string file)
        {
            var api = await new Api(service, Path.GetFileName(file)).CreateAsync();
            (await api.SendAsync("POST", $"{api.Path}/history", new ByteArrayContent(Bytes(file)))).Is(200);
            return (await api.InteractionsAsync()).ConvertAll(row =>
                $"{row["id"]} {row["level"]} {row["b"]} {row["y"]} {row["action"]} {row["decidedAt"]}"
            );
        }

        var expected = await ImportedAsync("cases.csv");

        Assert.Equal((40, "case-0 very low 0.03 1 0 2024-03-01T22:30:00Z"), (expected.Count, expected[0]));
        await Assert.AllAsync(Directory.GetFiles(Path.Combine(Folder, "cases")), async file =>
            Assert.Equal(expected, await ImportedAsync(file))
        );
    }

    [Fact]
    public async Task Times_in_INT96_are_UTC_whatever_zone_is_given()
    {
        static async Task<long?> FirstAsync(string options) =>
            (await Reading.OfAsync(Bytes("cases/pyarrow-int96.parquet"), options)).Rows[0].Case.DecidedAt;

        Assert.NotNull(await FirstAsync(""));
        Assert.Equal(await FirstAsync(""), await FirstAsync("time-zone=Asia/Tokyo"));
    }

    [Theory]
    [InlineData("unsigned", "18446744073709551615")]
    [InlineData("negative", "-0.05")]
    [InlineData("whole", "1200")]
    [InlineData("uuid", "00112233-4455-6677-8899-aabbccddeeff")]
    [InlineData("hash", "fffe01")]
    [InlineData("day", "2024-03-01")]
    [InlineData("never", "infinity")]
    public void A_value_is_the_text_that_a_CSV_file_would_have(string column, string text) =>
        Assert.Equal([text], PreviewOf("types.parquet")[column]);

    [Fact]
    public async Task A_column_that_cannot_be_read_matters_only_when_it_is_asked_for()
    {
        const string File = "cases/pyarrow-other-columns.parquet";

        var preview = PreviewOf(File);

        Assert.Equal(["id", "h", "b", "y", "action", "decided_at", "nothing", "scan"], preview.Keys);
        Assert.Equal("(cannot be read)", preview["scan"][0]);
        Assert.Contains("'scan' has a value of more than 64 KiB", await Reading.RefusalAsync(Bytes(File), "id=scan"));
    }

    [Theory]
    [InlineData("too-many-rows.parquet", "more than 20 million rows")]
    [InlineData("too-many-bytes.parquet", "unpacks to more than 1 GiB")]
    public async Task The_limits_hold_for_what_a_file_unpacks_to(string file, string problem) =>
        Assert.Contains(problem, await Reading.RefusalAsync(Bytes(file)));

    [Fact]
    public async Task A_damaged_page_with_a_checksum_names_its_column()
    {
        var bytes = Bytes("cases/pyarrow-v2-pages.parquet");
        bytes[60] ^= 1;

        Assert.Contains("The column 'id' of this Parquet file is damaged", await Reading.RefusalAsync(bytes));
    }

    [Theory]
    [MemberData(nameof(Writers))]
    public async Task Random_damage_is_refused_or_read_and_never_crashes(string writer)
    {
        var random = new Random(19);
        var refused = 0;
        for (var trial = 0; trial < 40; trial++)
        {
            var bytes = Bytes($"cases/{writer}.parquet");
            for (var change = 0; change < 3; change++)
                bytes[random.Next(bytes.Length)] = (byte)random.Next(256);

            var error = await Record.ExceptionAsync(() => Reading.OfAsync(bytes));

            Assert.True(error is null or InvalidInputException, $"Trial {trial}: {error}");
            refused += error is null ? 0 : 1;
        }

        Assert.InRange(refused, 1, 40);
    }

    [Fact]
    public async Task Stored_ids_are_noticed_in_a_column_that_no_option_names()
    {
        var api = await Services.DeploymentAsync(Engine.Sqlite);
        (await api.UploadAsync("history", "id,h,b,y\nL1,low,0.1,0\nL2,high,0.7,1\n")).Is(200);
        var file = await Packed.ParquetAsync([
            ["loan", "h", "b", "y"],
            ["L1", "low", "0.1", "0"],
            ["L2", "high", "0.7", "1"],
            ["L3", "high", "0.8", "1"],
        ]);

        var refusal = await api.SendAsync("POST", $"{api.Path}/history", new ByteArrayContent(file));

        Assert.Contains("'loan' holds the ids", (string)refusal.IsProblem(409, "same_cases")["detail"]);
    }

    private static byte[] Bytes(string file) => File.ReadAllBytes(Path.Combine(Folder, file));

    private static Dictionary<string, IReadOnlyList<string>> PreviewOf(string file) =>
        FilePreview
            .Of(new MemoryStream(Bytes(file)), new FileSettings { FormatOption = (option, _) => option }, "h", "b", "y")
            .Columns.ToDictionary(column => column.Name, column => column.FirstCells);
}
