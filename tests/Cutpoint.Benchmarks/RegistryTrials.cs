using System.Text;
using Cutpoint.Core;
using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Judging;
using Cutpoint.Core.Learning;
using Cutpoint.Core.Replaying;
using Cutpoint.Core.Sampling;
using Cutpoint.Core.Timing;
using Cutpoint.Features.Backtests;
using Cutpoint.Features.Importing;
using Cutpoint.Features.Reports;
using Cutpoint.Platform.Storage;

namespace Cutpoint.Testing;

/// <summary>Simulated registries, judged as the product judges them, against their known truth.</summary>
internal static class RegistryTrials
{
    private const double Cautious = 0.45;

    private static readonly Horizon Year = new(Registry.HorizonDays);
    private static readonly LearnerSettings Settings = new(
        LearnerKind.Adaptive.NewestFor(Levels.Default),
        Registry.Utility
    )
    {
        Horizon = Year,
    };
    private static readonly List<RegistryRow> Everyone = new Registry().Sample(1_000_000, seed: -1);
    private static readonly double TrueRate = Everyone.Average(row => row.Y ? 1 : 0);
    private static readonly double TrueGainOfAll = TrueGainOf(threshold: -1);
    private static readonly double TrueGainOfCautious = TrueGainOf(Cautious);
    private static readonly double TrueAuc = AucOf(Everyone);

    public static BacktestReport Backtest(Registry registry, int patients, int seed, params string[] learners)
    {
        var options = new ReadOptions
        {
            Event = 1,
            AsOf = $"{registry.First.AddYears(4):O}",
            Subject = registry.MaxRows > 1 ? "patient" : null,
        };
        var text = Encoding.UTF8.GetBytes(Registry.Csv(registry.Sample(patients, seed)));
        using var file = new BacktestFile(
            new MemoryStream(text),
            options.ToFileSettings(),
            Levels.Default,
            Settings,
            new()
        );
        return BacktestReport.Run(
            file,
            new ReplayOptions
            {
                Utility = Registry.Utility,
                Horizon = Year,
                Learners = learners,
                Runs = 2,
                Seed = seed,
                Threads = 1,
            }
        );
    }

    /// <summary>The threshold that adaptive learns from a whole registry, averaged over the levels.</summary>
    public static double ThresholdOf(List<RegistryRow> rows)
    {
        var today = rows.Max(row => row.Decided.DayNumber) + Year.Days + 1;
        return SampleOf(rows, withSubjects: false, today)
            .CasebookOn(today, each => each)
            .LearnerFor(Settings)
            .CurrentPolicy()
            .Levels.Average(level => Millionths.ToDouble(level.Rule.Threshold));
    }

    /// <summary>
    /// By figure, the share of 95% intervals that cover the truth; and the share of verdicts that say "Choose". A
    /// learner's truth is its mean gain over all the files.
    /// </summary>
    public static (Dictionary<string, double> Covered, double Chosen) Run(
        Registry registry,
        int patients,
        int files,
        params string[] learners
    )
    {
        var seeds = Enumerable.Range(9000, files).AsParallel();
        var reports = seeds
            .Select(seed => Backtest(registry, patients, seed, [.. learners, SimpleRules.Model, SimpleRules.All]))
            .ToList();
        var live = seeds.Select(seed => LiveGain(registry, patients, seed)).ToList();
        List<Estimate> GainsOf(string name) =>
            reports.ConvertAll(report => report.Learners.Single(result => result.Learner == name).AgainstModel);

        var covered = learners.ToDictionary(
            name => name,
            name => Share(GainsOf(name), GainsOf(name).Average(gain => gain.Mean))
        );
        covered["all"] = Share(GainsOf(SimpleRules.All), TrueGainOfAll);
        covered["auc"] = Share(
            reports.Select(report => report.Auc.Model).Select(auc => new Estimate(auc.Value, auc.Low, auc.High)),
            TrueAuc
        );
        covered["live"] = Share(live.Select(gain => new Estimate(0, gain.Low, gain.High)), TrueGainOfCautious);
        if (registry.Leaving > 0)
            covered["rate"] = Share(reports.Select(report => report.FollowUp.Rate), TrueRate);

        return (
            covered,
            reports.Average(report => report.Verdict.Text.StartsWith("Choose", StringComparison.Ordinal) ? 1 : 0)
        );
    }

    private static double Share(IEnumerable<Estimate> intervals, double truth) =>
        intervals.Average(each => each.Low <= truth && truth <= each.High ? 1 : 0);

    private static double TrueGainOf(double threshold) =>
        Everyone.Average(row => GainMeter.SignOf(row.B > threshold, row.B > 0.3) * ((10 * row.B) - 3));

    private static double AucOf(List<RegistryRow> rows) =>
        AucView.Of(SampleOf(rows, withSubjects: false, DaySpan.All.To)).Model.Value;

    /// <summary>What a report says of a rule that is too cautious.</summary>
    private static Gain LiveGain(Registry registry, int patients, int seed)
    {
        var sample = SampleOf(
            registry.Sample(patients, seed),
            registry.MaxRows > 1,
            registry.First.AddYears(4).DayNumber
        );
        return AdviceJudge.Of(sample).Standings[0].AgainstModel;
    }

    private static Sample SampleOf(List<RegistryRow> rows, bool withSubjects, int today) =>
        SampleMaker.Of(
            rows.Select(row => new Case
            {
                DecidedAt = Moment.StartOf(row.Decided.DayNumber),
                IsDated = true,
                Level = row.Level,
                B = Millionths.FromProbability(row.B, "b"),
                Decision = row.B > Cautious,
                Probability = row.B > Cautious ? Millionths.One : 0,
                Y = row.IsLost ? null : row.Y,
                OutcomeAt = Moment.StartOf(row.Decided.DayNumber + row.Days),
                Subject = SubjectKey.Of(withSubjects ? $"p{row.Patient}" : null),
            }),
            Levels.Default,
            Settings,
            today
        );
}
