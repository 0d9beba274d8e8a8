using Cutpoint.Core.Learning;
using Cutpoint.Core.Replaying;

namespace Cutpoint.Benchmarks;

/// <summary>Regret by date on the two dated files, as they are and spoiled.</summary>
internal static class DatedBenchmark
{
    private static readonly string[] Learners = ["model", DatedReplay.NotWaiting, DatedReplay.Waiting, "adaptive"];

    public static void Run(string folder)
    {
        var files = new RealFiles(folder);
        var loans = files.Read("lending_dated", byDate: true).Dated;
        var patients = files.Read("clinical_dated", byDate: true).Dated;
        var terms = files.Column("lending_dated", "term");
        var lender = RealFiles.UtilityOf("lending_dated");

        foreach (var feedback in Enum.GetValues<FeedbackMode>())
        {
            Console.WriteLine(
                $"\n{$"{feedback} feedback", -44}{string.Concat(Learners.Select(name => $"{name, 12}"))}{"ratio", 8}"
            );
            var options = new ReplayOptions { Learners = Learners, Feedback = feedback };
            Spoiled("loans", [loans], options with { Utility = lender, Horizon = new(2010) });
            foreach (var term in terms.Distinct().Order())
            {
                var some = loans with { Cases = [.. loans.Cases.Where((_, row) => terms[row] == term)] };
                Row($"loans, of {term} months only", [some], options with { Utility = lender, Horizon = new(2010) });
            }

            var orders = Enumerable.Range(1, 10).Select(order => patients.Reordered(order)).ToList();
            Spoiled("patients", orders, options with { Horizon = new(180) });
        }
    }

    private static void Spoiled(string name, List<DatedDataset> books, ReplayOptions options)
    {
        Row(name, books, options);
        Row($"{name}, too hopeful (root of b)", books.Select(book => book.WithB(Math.Sqrt)), options);
        Row($"{name}, too gloomy (b to the 1.6)", books.Select(book => book.WithB(b => Math.Pow(b, 1.6))), options);
        Row($"{name}, random h", books.Select((book, seed) => book.WithRandomH(seed)), options);
        Row($"{name}, good news first", books.Select((book, seed) => book.WithDelaysSwapped(seed)), options);
        Row($"{name}, horizon twice too long", books, options with { Horizon = new(2 * options.Horizon.Days) });
    }

    /// <summary>The mean regrets, and adaptive's against the better of the model and waiting.</summary>
    private static void Row(string name, IEnumerable<DatedDataset> books, ReplayOptions options)
    {
        var results = books.Select(book => book.Replay(options).Learners).ToList();
        var means = Learners.Select((_, learner) => results.Average(result => result[learner].Regret)).ToList();
        Console.WriteLine(
            $"{name, -44}{string.Concat(means.Select(mean => $"{mean, 12:N0}"))}{means[3] / Math.Min(means[0], means[2]), 8:0.00}"
        );
    }
}
