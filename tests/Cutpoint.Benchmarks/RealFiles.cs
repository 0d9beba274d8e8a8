using Cutpoint.Core;
using Cutpoint.Core.Learning;
using Cutpoint.Core.Replaying;
using Cutpoint.Features.Backtests;
using Cutpoint.Features.Importing;
using Cutpoint.Platform.Files;

namespace Cutpoint.Benchmarks;

/// <summary>The real files, each with the levels and the utility that it is judged by.</summary>
internal sealed class RealFiles(string folder)
{
    public static Utility UtilityOf(string name) => IsLending(name) ? new Utility(1, -4, 0, 0) : Utility.Default;

    public (Dataset Data, DatedDataset Dated) Read(string name, bool byDate = false)
    {
        using var file = File.OpenRead(PathOf(name));
        var levels = IsLending(name) ? Levels.Create("G,F,E,D,C,B,A".Split(','), null) : Levels.Default;
        return Read(file, new ReadOptions(), levels, byDate);
    }

    public static (Dataset Data, DatedDataset Dated) Read(
        Stream file,
        ReadOptions options,
        Levels levels,
        bool byDate = false
    )
    {
        using var read = new BacktestFile(file, options.ToFileSettings(), levels, LearnerSettings.Default, new(byDate));
        return (read.Replayed.Data, read.Replayed.Dated);
    }

    /// <summary>Of adaptive, in 20 shuffles, with the default levels and utility.</summary>
    public BacktestReport Backtest(string name, BacktestQuery query)
    {
        using var file = File.OpenRead(PathOf(name));
        var plan = (query with { Runs = 20 }).PlanFor(new ReadOptions(), new Features.Administration.LearningOptions());
        using var read = new BacktestFile(
            file,
            plan.File.ToFileSettings(),
            Levels.Default,
            plan.Settings().Learning,
            new()
        );
        return BacktestReport.Run(read, plan.Options() with { Learners = ["adaptive"] });
    }

    /// <summary>The dated clinical file is left out, since it has the same patients.</summary>
    public IEnumerable<(string Name, List<Judged> Cases)> WithNumericH()
    {
        (string Name, ReadOptions Options)[] files =
        [
            ("clinical_survival", new()),
            (
                "cards_A_as_published",
                new()
                {
                    H = "human_conf",
                    B = "AI_conf",
                    Y = "outcome",
                    Percent = "h,b",
                    Positive = "Red",
                }
            ),
        ];
        foreach (var (name, options) in files)
        {
            using var file = File.OpenRead(PathOf(name));
            var cases = Read(file, options, Levels.Default).Data.Cases;
            yield return (name, cases.ConvertAll(past => new Judged(past.H.Value / 1e6, past.B / 1e6, past.P, past.Y)));
        }
    }

    public List<string> Column(string name, string column)
    {
        using var file = File.OpenRead(PathOf(name));
        var table = Table.Open(file, new ReadOptions().ToFileSettings(), column);
        return [.. table.Rows().Select(table.Required(column).In)];
    }

    private static bool IsLending(string name) => name.StartsWith("lending", StringComparison.Ordinal);

    private string PathOf(string name) => Path.Combine(folder, name + ".csv");
}
