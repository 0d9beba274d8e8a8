using System.Text;
using Cutpoint.Core;
using Cutpoint.Core.Learning;
using Cutpoint.Features.Backtests;
using Cutpoint.Features.Importing;

namespace Cutpoint.Tests.Files;

public class ReaderTests
{
    private const string Clean = "h,b,y\nsûr,0.62,1\npas sûr,0.05,0\nsûr,1,\n";

    private static readonly Levels French = Levels.Create(["pas sûr", "sûr"], null);
    private static readonly object[][] Sheet =
    [
        ["Report"],
        [],
        ["H", "b", "y"],
        ["sûr", 0.62m, true],
        ["pas sûr", 0.05m, 0],
        ["sûr", 1m],
    ];

    [Theory]
    [InlineData(Clean)]
    [InlineData("h;b;y\r\nsûr;0,62;1,0\r\npas sûr;0,05;0,0\r\nsûr;1;NA")]
    [InlineData("h\tb\ty\rsûr\t62%\tTRUE\rpas sûr\t5 %\tfalse\rsûr\t100%\t\r")]
    [InlineData("sep=|\nh|b|y\nsûr|6.2e-1|t\npas sûr|5E-02|f\nsûr|1e0|n/a\n")]
    [InlineData(
        "Cases, 2025; all wards\n\n Y , B ,note, H\n\nyes, .62 ,5\" wide, SÛR \n,,,\nNo,\"0,05\", \"two\nlines, \"\"quoted\"\"\",pas  sûr\n,1,,sûr\n\n"
    )]
    [InlineData("\"h\",\"b\",\"y\",\n\"sûr\",\"0.62\",\"1.0\",\npas sûr,0.05,0.0,,\nsûr,1\n")]
    public void Every_form_in_every_encoding_reads_like_the_clean_file(string text)
    {
        Encoding[] encodings = [Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode, Encoding.UTF32];
        var files = encodings
            .Select(encoding => (byte[])[.. encoding.Preamble, .. encoding.GetBytes(text)])
            .Concat(
                encodings[..3]
                    .Append(CodePagesEncodingProvider.Instance.GetEncoding(1252))
                    .Select(encoding => encoding.GetBytes(text))
            );

        Assert.All(files, file => AssertClean(Read(file)));
    }

    [Fact]
    public void A_character_that_straddles_two_reads_is_still_utf8()
    {
        for (var shift = 0; shift < 4; shift++)
        {
            AssertClean(
                Read(Encoding.UTF8.GetBytes(Clean.Replace("y\n", "y\n" + new string('\n', (1 << 20) - 9 + shift))))
            );
        }
    }

    [Fact]
    public void A_workbook_reads_like_the_clean_file()
    {
        AssertClean(
            Read(
                Xlsx.Of(
                    [
                        ["Notes"],
                    ],
                    Sheet
                )
            )
        );
        AssertClean(Read(Xlsx.Of(Sheet), new() { Percent = "b" }));
        AssertClean(
            Read(
                Xlsx.Of(
                    [
                        ["h", "b", "y"],
                    ],
                    Sheet
                ),
                new() { Sheet = "sheet2" }
            )
        );
        Assert.Contains("sheet=NAME", Refusal(Xlsx.Of(Sheet, Sheet)).Message);
    }

    [Theory]
    [InlineData("Red", "red", "Black")]
    [InlineData("0", "0.0", "1")]
    [InlineData("no", "NO", "yes")]
    public void Options_give_the_columns_the_scale_and_the_outcome(string positive, string one, string zero) =>
        AssertClean(
            Read(
                Encoding.UTF8.GetBytes($"me,AI,result\nsûr,62,{one}\npas sûr,5,{zero}\nsûr,100,\n"),
                new()
                {
                    H = "me",
                    B = "ai",
                    Y = "result",
                    Percent = "b",
                    Positive = positive,
                }
            )
        );

    [Theory]
    [InlineData("h,b,y\nsûr,0.5,1\nsûr,62,1\n", "Row 3, column 'b': '62'", "percent=b")]
    [InlineData("title\nh,b,y\n\nsûr,0.5,Red\n", "Row 4, column 'y': 'Red'", "positive=VALUE")]
    [InlineData("h,b,y\nsûr,0.5,2\n", "Row 2, column 'y': '2'", "positive=VALUE")]
    [InlineData("h,b,y\nG,0.5,1\n", "Row 2, column 'h': 'G'", "levels=")]
    [InlineData("h;score;y\nsûr;0.5;1\n", "no column 'b'", "b=NAME")]
    [InlineData("h,b,y\nsûr,0,1,1\n", "Row 2 has 4 cells", "decimal comma")]
    [InlineData("h,b,y,B\nsûr,0,1,1\n", "'b' more than once", "one column")]
    [InlineData("h,b,y,note\nsûr,0,1,\"open\nsûr,0,1,\nsûr,0,1,\n", "Row 2", "quote")]
    [InlineData("h,b,y,note\nsûr,0,1,\"open\nsûr,0,1,\"shut\"\nsûr,0,1,\n", "Row 2", "quote")]
    [InlineData("h,b,y\nsûr,NaN,1\nsûr,1,1\n", "Row 2, column 'b': 'NaN'", "skip-invalid")]
    [InlineData("", "empty", "CSV")]
    public void What_would_need_a_guess_is_refused_with_the_place_and_the_fix(string text, string place, string fix)
    {
        var message = Refusal(Encoding.UTF8.GetBytes(text)).Message;

        Assert.Contains(place, message);
        Assert.Contains(fix, message);
    }

    [Fact]
    public void Skipping_reports_rows_but_never_settles_a_scale_or_an_outcome()
    {
        var file = Read(Encoding.UTF8.GetBytes(Clean + "sûr,85,1\n"), new() { SkipInvalid = true });

        AssertClean(file);
        Assert.Equal(1, file.Skipped);
        Assert.Equal(
            "wrong_scale",
            Refusal("h,b,y\nsûr,1,1\nsûr,40,1\nsûr,70,1\n"u8.ToArray(), new() { SkipInvalid = true }).Code
        );
        Assert.Equal(
            "ambiguous_outcome",
            Refusal(
                "h,b,y\nsûr,1,Rde\nsûr,1,Red\nsûr,1,Black\n"u8.ToArray(),
                new() { SkipInvalid = true, Positive = "Red" }
            ).Code
        );
        Assert.Equal("positive", Refusal("h,b,y\nsûr,1,Red\n"u8.ToArray(), new() { Positive = "Rde" }).Field);
    }

    [Fact]
    public void Input_past_the_limits_is_refused()
    {
        var bomb = Xlsx.Parts(Sheet);
        bomb["xl/sharedStrings.xml"] = new string(' ', 40 << 20);
        var sparse = Xlsx.Parts(Sheet);
        sparse["xl/worksheets/sheet1.xml"] = sparse["xl/worksheets/sheet1.xml"]
            .Replace("r=\"6\"", "r=\"1000000\"")
            .Replace("B6", "XFD1000000");
        using var huge = new FileStream(
            Path.GetTempFileName(),
            FileMode.Open,
            FileAccess.ReadWrite,
            FileShare.None,
            4096,
            FileOptions.DeleteOnClose
        );
        huge.SetLength((1L << 30) + 1);

        byte[][] files =
        [
            Xlsx.Zip(bomb),
            Xlsx.Zip(sparse),
            Encoding.UTF8.GetBytes(Clean + new string('x', 65_537) + "\n"),
            Encoding.UTF8.GetBytes(Clean + new string('\n', 21_000_000)),
        ];
        Assert.All(files, file => Assert.Equal("too_large", Refusal(file).Code));
        Assert.Equal(
            "too_large",
            Assert
                .Throws<InvalidInputException>(() =>
                    new BacktestFile(huge, new ReadOptions().ToFileSettings(), French, LearnerSettings.Default, new())
                )
                .Code
        );
        AssertClean(Read(Encoding.UTF8.GetBytes(Clean.Replace("0.62", "0.62" + new string('0', 65_500)))));
    }

    [Fact]
    public void A_mutated_file_gives_a_result_or_a_refusal()
    {
        var results = 0;
        var refusals = 0;
        for (var seed = 0; seed < 6000; seed++)
        {
            var random = new Random(seed);
            var parts = Xlsx.Parts(Sheet);
            var part = random.GetItems([.. parts.Keys], 1)[0];
            parts[part] = Encoding.Latin1.GetString(Mutated(Encoding.UTF8.GetBytes(parts[part]), random));
            var file = (seed % 6) switch
            {
                0 => Xlsx.Zip(parts),
                1 => Mutated(Xlsx.Of(Sheet), random),
                2 => Mutated([0xFF, 0xFE, .. Encoding.Unicode.GetBytes(Clean)], random),
                3 => Mutated(Encoding.UTF8.GetBytes("sep=;\n" + Clean.Replace(',', ';')), random),
                _ => Mutated(Encoding.UTF8.GetBytes(Clean), random),
            };

            var error = Record.Exception(() => Read(file, new() { SkipInvalid = seed % 5 == 0 }));
            Assert.True(error is null or InvalidInputException, $"Seed {seed}: {error}");
            _ = error is null ? results++ : refusals++;
        }

        Assert.True(results > 300 && refusals > 300, $"{results} results, {refusals} refusals");
    }

    private static byte[] Mutated(byte[] original, Random random)
    {
        var bytes = original.ToList();
        for (var count = random.Next(1, 4); count > 0 && bytes.Count > 0; count--)
        {
            var at = random.Next(bytes.Count);
            bytes.RemoveRange(at, random.Next(20) == 0 ? bytes.Count - at : random.Next(2));
            bytes.InsertRange(
                at,
                random.Next(3) == 0
                    ? [(byte)random.Next(256)]
                    : random.GetItems("\"\",; \t\r\n\0%e-'919"u8, random.Next(3))
            );
        }

        return [.. bytes];
    }

    private static BacktestFile Read(byte[] file, ReadOptions choices = null) =>
        new(new MemoryStream(file), (choices ?? new()).ToFileSettings(), French, LearnerSettings.Default, new());

    private static InvalidInputException Refusal(byte[] file, ReadOptions choices = null) =>
        Assert.Throws<InvalidInputException>(() => Read(file, choices));

    private static void AssertClean(BacktestFile file)
    {
        Assert.Equal([new(1, 620_000, 1, true), new(0, 50_000, 0, false)], file.Replayed.Data.Cases);
        Assert.Equal(1, file.Pending);
    }
}
