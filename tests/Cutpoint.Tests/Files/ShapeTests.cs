using System.Text;
using Parquet.Serialization;

namespace Cutpoint.Tests.Files;

/// <summary>What tools put around a table, and what they pack it in.</summary>
public class ShapeTests
{
    private const string Clean = "id,h,b,y\n7,high,0.9,1\n8,low,0.2,0\n";

    [Theory]
    [InlineData(
        "id,h,b,y\n--,-,---,-\n7,high,0.9,1\n8,low,0.2,0\n\n(2 rows affected)\n\nCompletion time: 2025-01-31T08:00:00\n"
    )]
    [InlineData(" id |  h   |  b  | y \n----+------+-----+---\n  7 | high | 0.9 | 1\n  8 | low  | 0.2 | 0\n(2 rows)\n")]
    [InlineData(
        "+----+---+\n| id | h | b | y |\n+----+---+\n| 7 | high | 0.9 | 1 |\n| 8 | low | 0.2 | 0 |\n+----+---+\n2 rows in set (0.00 sec)\n"
    )]
    [InlineData(Clean + "(2 row(s) affected)\n")]
    [InlineData(Clean + "(2 Zeilen betroffen)\n")]
    [InlineData(Clean + "\n2 rows selected.\n")]
    [InlineData("id,h,b,y\n7,high,0.9,1,\n8,low,0.2,0,\n")]
    [InlineData("loan,id,h,b,y\nA,7,high,0.9,1,\nB,8,low,0.2,0,\n")]
    [InlineData("\"\",\"id\",\"h\",\"b\",\"y\"\n\"1\",7,\"high\",0.9,1\n\"2\",8,\"low\",0.2,0\n")]
    public async Task What_stands_around_the_cases_is_passed_over(string text) =>
        AssertClean(await Reading.OfAsync(text));

    [Theory]
    [InlineData("Total,0.55,0.55,1")]
    [InlineData(",Grand Total:,1.1,1")]
    [InlineData("All,,1.1,1")]
    public async Task A_last_row_of_totals_is_left_out_and_said_to_be(string totals)
    {
        var read = await Reading.OfAsync(Clean + totals + "\n(3 rows)");

        AssertClean(read);
        Assert.Equal(["Row 4 was taken for totals, and left out."], read.Notes);
    }

    [Fact]
    public async Task A_guess_at_the_encoding_is_said_to_be_one()
    {
        const string Text = "site,id,h,b,y\nSüd,7,high,0.9,1\nNord,8,low,0.2,0\n";

        Assert.Contains(
            "read as Windows-1252",
            Assert.Single((await Reading.OfAsync(Encoding.Latin1.GetBytes(Text))).Notes)
        );
        Assert.Empty((await Reading.OfAsync(Text)).Notes);
    }

    [Fact]
    public async Task A_word_for_totals_that_other_rows_have_too_is_data() =>
        AssertClean(await Reading.OfAsync("operation,id,h,b,y\nTotal,7,high,0.9,1\nTotal,8,low,0.2,0\n"));

    [Theory]
    [InlineData("id,h,b,y\n1,7,high,0.9,1\n2,8,low,0.2,0\n")]
    [InlineData("\"id\" \"h\" \"b\" \"y\"\n\"1\" 7 \"high\" 0.9 1\n\"2\" 8 \"low\" 0.2 0\n")]
    [InlineData("age,id,h,b,y,note\n1,60,7,high,0.9,1,\n2,70,8,low,0.2,0,\n")]
    public async Task Row_names_are_asked_about_and_never_shift_the_columns(string text)
    {
        Assert.Contains("row-names=true", await Reading.RefusalAsync(text, "skip-invalid=true"));
        AssertClean(await Reading.OfAsync(text, "row-names=true"));
    }

    [Fact]
    public async Task A_packed_file_reads_like_its_content()
    {
        var text = Encoding.UTF8.GetBytes(Clean);
        var workbook = Xlsx.Of([
            ["id", "h", "b", "y"],
            [7, "high", 0.9, 1],
            [8, "low", 0.2, 0],
        ]);

        AssertClean(await Reading.OfAsync(Packed.Gzip(text)));
        AssertClean(await Reading.OfAsync([.. Packed.Gzip(text[..12]), .. Packed.Gzip(text[12..])]));
        AssertClean(await Reading.OfAsync(Packed.Zip(text, "export/cases.csv", "__MACOSX/._cases.csv")));
        AssertClean(await Reading.OfAsync(Packed.Zip(workbook, "cases.xlsx")));
    }

    [Fact]
    public async Task A_packed_file_that_is_cut_off_or_damaged_gives_no_part_of_itself()
    {
        var text = Encoding.UTF8.GetBytes(Csv.History(3000));
        var gzip = Packed.Gzip(text);
        var zip = Packed.Zip(text, "cases.csv");
        zip[zip.AsSpan().IndexOf(",1\n"u8) + 1] = (byte)'0';

        foreach (var file in new[] { gzip[..(gzip.Length / 2)], gzip[..^3], zip })
            Assert.Contains("damaged", await Reading.RefusalAsync(file));
        Assert.Contains(
            "2 files, such as 'a.csv', 'b.csv'",
            await Reading.RefusalAsync(Packed.Zip(text, "a.csv", "b.csv"))
        );
        Assert.Contains("packed twice", await Reading.RefusalAsync(Packed.Gzip(gzip)));
    }

    [Fact]
    public async Task Parquet_is_read_with_its_types_and_nulls()
    {
        var day = new DateTime(2024, 2, 1, 0, 0, 0, DateTimeKind.Utc);
        Typed[] rows =
        [
            new()
            {
                Id = 9_007_199_254_740_993,
                H = "high",
                B = 0.62f,
                Y = true,
                When = day,
                Tags = [1],
            },
            new()
            {
                Id = 8,
                H = "low",
                B = 0.2f,
                When = day.AddHours(1),
                Tags = [],
            },
        ];
        using var file = new MemoryStream();
        await ParquetSerializer.SerializeAsync(rows, file, cancellationToken: TestContext.Current.CancellationToken);

        var read = await Reading.OfAsync(file.ToArray(), "decided-at=when");

        Assert.Equal(
            [("9007199254740993", 620_000, true, 1_706_745_600_000_000), ("8", 200_000, null, 1_706_749_200_000_000)],
            read.Rows.Select(row => (row.Id, row.Case.B, row.Case.Y, row.Case.DecidedAt))
        );
        Assert.Contains("damaged", await Reading.RefusalAsync(file.ToArray()[..^20]));
    }

    [Theory]
    [InlineData("\0\0\0\0\0\0\0\0\0\0\0\0\u00C2\u00EA\u0081\u0060\u00B3", "SAS data set")]
    [InlineData("$FL2@(#) IBM SPSS", "SPSS")]
    [InlineData("<stata_dta><header>", "Stata")]
    [InlineData("%PDF-1.7", "PDF")]
    [InlineData("BZh91AY&SY", "bzip2")]
    [InlineData("r\u0002\u0001\u0003\u0004\u0005 other", "binary data")]
    public async Task A_binary_file_of_another_kind_is_named(string start, string kind) =>
        Assert.Contains(kind, await Reading.RefusalAsync(Encoding.Latin1.GetBytes(start + "\n" + Clean)));

    [Fact]
    public async Task A_workbooks_error_is_no_pending_outcome_and_its_rounded_id_no_id()
    {
        static byte[] With(object id, object y) =>
            Xlsx.Of([
                ["id", "h", "b", "y"],
                [7, "high", 0.9, 1],
                [id, "low", 0.2, y],
            ]);

        Assert.Contains("Row 3, column 'y': '#REF!'", await Reading.RefusalAsync(With(8, "#REF!")));
        Assert.Equal("1?", (await Reading.OfAsync(With(8, "#N/A"))).Outcomes);
        Assert.Contains("rounded", await Reading.RefusalAsync(With(1234567890123450000d, 0), "skip-invalid=true"));
        Assert.Contains("rounded", await Reading.RefusalAsync(Clean + "1.23457E+11,low,0.5,1"));
        Assert.Equal("123456789012345", (await Reading.OfAsync(With(123456789012345d, 0))).Rows[1].Id);
    }

    private static void AssertClean(Reading read) =>
        Assert.Equal(
            [("7", 2, 900_000, true), ("8", 1, 200_000, false)],
            read.Rows.Select(row => (row.Id, row.Case.Level, row.Case.B, row.Case.Y.Value))
        );

    private sealed class Typed
    {
        public long Id { get; set; }

        public string H { get; set; }

        public float B { get; set; }

        public bool? Y { get; set; }

        public DateTime When { get; set; }

        public List<int> Tags { get; set; }
    }
}
