using System.Text;
using Cutpoint.Core;

namespace Cutpoint.Tests.Files;

/// <summary>
/// One known set of cases in random forms. The user gives an option only once a refusal has named it, except for what
/// no file can show: that a column is about the other outcome.
/// </summary>
public class ExportTests
{
    private static readonly string[] LevelNames = ["very low", "low", "high", "very high"];

    private static readonly Form<bool?>[] Outcomes =
    [
        Coded("1", "0", ""),
        Coded("1.0", "0.0", "NaN"),
        Coded("TRUE", "FALSE", "NA"),
        Coded("1", "0", "."),
        Coded("1", "0", "None"),
        Coded("1", "2", ".", "positive=1", "negative=2"),
        Coded("1", "-1", "", "positive=1", "negative=-1"),
        Coded("Fully Paid", "Charged Off", "Current", "positive=Fully Paid", "negative=Charged Off", "pending=Current"),
        Coded("Alive, at home", "Dead", "UNK", "positive=Alive, at home", "negative=Dead", "pending=UNK"),
    ];

    private static readonly Form<double>[] Scores =
    [
        new(b => $"{b}"),
        new(b => $"{b * 100:0.######}%"),
        new(b => $"{b * 100:0.######}", "percent=b"),
        new(b => $"{Math.Log(b / (1 - b)):R}", "logit=b"),
        new(b => $"{600 + (20 * Math.Log2(b / (1 - b) / 50)):R}", "points=600,50,20"),
    ];

    private static readonly Form<int>[] Confidences =
    [
        new(level => LevelNames[level]),
        new(level => $"{0.1 + (0.25 * level):0.##}"),
        new(level => $"{level + 1}", "levels=1,2,3,4"),
        new(level => $"{level}", "levels=0,1,2,3"),
        new(level => $"{"DCBA"[level]}", "levels=D,C,B,A"),
    ];

    [Fact]
    public async Task Any_export_gives_its_cases_or_a_refusal_whose_advice_does()
    {
        var advised = 0;
        for (var seed = 0; seed < 600; seed++)
        {
            var random = new Random(seed);
            T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];
            var cases = Cases(random, scale: Pick(1, 0.03));
            var (y, b, h) = (Pick(Outcomes), Pick(Scores), Pick(Confidences));
            var isComplement = Pick(true, false);
            List<string[]> rows =
            [
                ["h", "b", "y", "id", "note"],
                .. cases.Select(each =>
                    new[]
                    {
                        h.Write(each.Level),
                        b.Write(isComplement ? 1 - (each.B / 1e6) : each.B / 1e6),
                        y.Write(each.Y),
                        each.Id,
                        "",
                    }
                ),
            ];
            List<string> known = [.. y.Options, .. b.Options, .. h.Options];
            var file = await WriteAsync(rows, random, known);
            List<string> given = [isComplement ? "complement=b" : "", Pick("", "skip-invalid=true")];

            var read = await FollowAdviceAsync(file, given, known, seed);

            Assert.True(
                cases.SequenceEqual(read.Rows.Select(row => (row.Id, row.Case.Level, row.Case.B, row.Case.Y))),
                $"Seed {seed}, with {string.Join('&', given)}"
            );
            advised += given.Count > 2 ? 1 : 0;
        }

        Assert.InRange(advised, 300, 590);
    }

    private static async Task<Reading> FollowAdviceAsync(byte[] file, List<string> given, List<string> known, int seed)
    {
        while (true)
        {
            try
            {
                return await Reading.OfAsync(file, string.Join('&', given));
            }
            catch (InvalidInputException refusal)
            {
                var named = known
                    .Except(given)
                    .Where(option => refusal.Message.Contains(option.Split('=')[0] + "="))
                    .ToList();
                Assert.True(named.Count > 0, $"Seed {seed}, with {string.Join('&', given)}: {refusal.Message}");
                given.AddRange(named);
            }
        }
    }

    /// <param name="scale">Small for a rare event, whose percentages are mostly below 1.</param>
    private static List<(string Id, int Level, int B, bool? Y)> Cases(Random random, double scale) =>
        [
            .. Enumerable
                .Range(1001, 40)
                .Select(id =>
                    (
                        $"{id}",
                        id % 4,
                        1 + (int)(999_000 * scale * Math.Pow(random.NextDouble(), 2)),
                        (id % 5) switch
                        {
                            0 => (bool?)null,
                            1 => false,
                            _ => true,
                        }
                    )
                ),
        ];

    private static async Task<byte[]> WriteAsync(List<string[]> rows, Random random, List<string> options)
    {
        var file = random.Next(6) switch
        {
            0 => await Packed.ParquetAsync(rows),
            1 => Xlsx.Of([.. rows.Select(row => row.ToArray<object>()), ["Total", 17, 24]]),
            _ => Encoding.UTF8.GetBytes(TextOf(rows, random, options)),
        };
        return random.Next(4) switch
        {
            0 => Packed.Gzip(file),
            1 => Packed.Zip(file, "export"),
            _ => file,
        };
    }

    private static string TextOf(List<string[]> rows, Random random, List<string> options)
    {
        var separator = ",;\t|"[random.Next(4)];
        var lines = rows.ConvertAll(row =>
            string.Join(separator, row.Select(cell => cell.Contains(separator) ? $"\"{cell}\"" : cell))
        );
        switch (random.Next(5))
        {
            case 0:
                options.Add("row-names=true");
                lines = [lines[0], .. lines.Skip(1).Select((line, index) => $"{index + 1}{separator}{line}")];
                break;
            case 1:
                lines = [lines[0], $"--{separator}---", .. lines.Skip(1), "", "(40 rows affected)"];
                break;
            case 2:
                lines.Add(string.Join(separator, "Total", "0.5", "1", "40"));
                break;
        }

        return string.Join("\r\n", lines);
    }

    private static Form<bool?> Coded(string one, string zero, string pending, params string[] options) =>
        new(y => y is { } known ? (known ? one : zero) : pending, options);

    /// <param name="Options">What the user can say of it, if asked.</param>
    private sealed record Form<T>(Func<T, string> Write, params string[] Options);
}
