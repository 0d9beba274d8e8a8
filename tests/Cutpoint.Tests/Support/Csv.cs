namespace Cutpoint.Tests.Support;

public static class Csv
{
    /// <summary>Seeded past cases with the ids 0, 1, 2 and so on.</summary>
    public static string History(int rows, int seed = 0)
    {
        var random = new Random(seed);
        return "id,h,b,y\n"
            + string.Concat(
                Enumerable
                    .Range(0, rows)
                    .Select(row =>
                    {
                        var h = Math.Round(random.NextDouble(), 2);
                        var b = Math.Round(random.NextDouble(), 4);
                        return FormattableString.Invariant(
                            $"{row},{h},{b},{(random.NextDouble() < (h + (3 * b)) / 4 ? 1 : 0)}\n"
                        );
                    })
            );
    }

    public static Task<Reply> UploadAsync(this Api api, string route, string text) =>
        api.SendAsync("POST", $"{api.Path}/{route}", new StringContent(text));

    /// <summary>Rows, learned, pending, duplicates, skipped.</summary>
    public static (int, int, int, int, int) Tally(this Reply reply) =>
        (
            (int)reply.Is(200)["rows"],
            (int)reply["learned"],
            (int)reply["pending"],
            (int)reply["duplicates"],
            (int)reply["skipped"]
        );
}
