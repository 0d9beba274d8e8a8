using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Judging;
using Cutpoint.Core.Learning;
using Cutpoint.Core.Timing;

namespace Cutpoint.Core.Replaying;

/// <summary>
/// A walk-forward backtest: one run in the order of the days, in which a case sees only the outcomes of earlier days.
/// </summary>
public sealed class DatedReplay
{
    /// <summary>The pooled learner, counting a case only once it is mature.</summary>
    public const string Waiting = "waiting";

    /// <summary>The pooled learner, counting outcomes as they come.</summary>
    public const string NotWaiting = "not-waiting";

    private readonly DatedDataset data;
    private readonly Evidence evidence;
    private readonly int levelCount;
    private readonly ReplayOptions options;
    private readonly string[] strategies;
    private readonly Scoring scoring;

    // The cases by day, and where each stands in the file.
    private readonly DatedPastCase[] cases;
    private readonly int[] fileIndexes;
    private readonly int[] arrivals;

    /// <param name="evidence">Of the scored cases.</param>
    public DatedReplay(DatedDataset data, Evidence evidence, ReplayOptions options)
    {
        var scored = data.Scored();
        ArgumentOutOfRangeException.ThrowIfZero(scored.Cases.Count);
        this.data = data;
        this.evidence = evidence;
        levelCount = data.Levels.Count;
        this.options = options;
        strategies = options.StrategiesAmong(Strategy.NamesFor(scored, Waiting, NotWaiting));
        scoring = new Scoring(scored, evidence, options, drawsOutcomes: false);

        fileIndexes = [.. Enumerable.Range(0, data.Cases.Count).OrderBy(fileIndex => data.Cases[fileIndex].Day)];
        cases = Array.ConvertAll(fileIndexes, fileIndex => data.Cases[fileIndex]);
        arrivals =
        [
            .. Enumerable
                .Range(0, cases.Length)
                .Where(index => cases[index].ReportDay is not null)
                .OrderBy(index => cases[index].ReportDay),
        ];

        var longestDelay = cases.Max(past => past.OutcomeDay - past.Day) ?? 0;
        WaitingHorizon = options.Horizon ?? new Horizon(Math.Clamp(longestDelay, 1, Horizon.MaxDays));
    }

    /// <summary>What <see cref="Waiting"/> waits for: the horizon, or without one the file's longest delay.</summary>
    public Horizon WaitingHorizon { get; }

    /// <param name="progress">Told the share that is done, from any thread.</param>
    public ReplayResult Run(Action<double>? progress = null, CancellationToken cancellation = default)
    {
        var total = (long)strategies.Length * cases.DistinctBy(past => past.Day).Count();
        long done = 0;

        void OnDay()
        {
            cancellation.ThrowIfCancellationRequested();
            progress?.Invoke((double)Interlocked.Increment(ref done) / total);
        }

        var decisions = new bool[strategies.Length][];
        DedicatedThreads.Run(
            strategies.Length,
            options.Threads,
            () => strategy => decisions[strategy] = RunStrategy(strategies[strategy], OnDay),
            cancellation
        );

        var result = scoring.Conclude([.. strategies.Zip(decisions, RunsOf)], (strategy, summary) =>
            WithDates(summary, decisions[strategy])
        );
        return result with { Decisions = Array.ConvertAll(decisions, InFileOrder) };
    }

    private bool[] RunStrategy(string name, Action onDay)
    {
        var random = new SeededRandom(options.Seed);
        if (name is SimpleRules.OneThreshold or SimpleRules.Level)
        {
            var inOneLevel = new DatedRun(cases, arrivals, options.Feedback)
            {
                View = Strategy.ViewOf(name, data.Levels),
            };
            return inOneLevel.Run(1, options.SettingsFor(LearnerKind.Threshold.Name, data.Levels), random, onDay);
        }

        var run = new DatedRun(cases, arrivals, options.Feedback);
        return SettingsOf(name) is { } settings
            ? run.Run(levelCount, settings, random, onDay)
            : run.Run(Strategy.Create(name, data.Levels, options, random), onDay);
    }

    /// <summary>Null for a baseline that no deployment could be.</summary>
    private LearnerSettings? SettingsOf(string name) =>
        name switch
        {
            Waiting => options.SettingsFor(LearnerKind.Pooled.Name, data.Levels) with { Horizon = WaitingHorizon },
            NotWaiting => options.SettingsFor(LearnerKind.Pooled.Name, data.Levels) with { Horizon = null },
            _ => LearnerKind.Names.Contains(name) ? options.SettingsFor(name, data.Levels) : null,
        };

    private StrategyRuns RunsOf(string name, bool[] decisions)
    {
        bool[] scored = [.. data.OfScored(InFileOrder(decisions))];
        var runs = new StrategyRuns(name, scored.Length, runs: 1) { Learner = SettingsOf(name)?.Kind.Name ?? name };
        runs.Add(run: 0, RegretCurve(decisions), scored);
        return runs;
    }

    private LearnerResult WithDates(LearnerResult summary, bool[] decisions)
    {
        var thresholds = summary.Thresholds is null ? null : ThresholdsOf(summary.Learner);
        return summary with
        {
            Months = Months(decisions),
            Thresholds = thresholds,
            ThresholdRanges = thresholds is null ? null : ThresholdRange.AllOf(evidence, thresholds, options.Utility),
        };
    }

    /// <summary>What a deployment would make of the whole file, on the day after its last date.</summary>
    private List<double> ThresholdsOf(string name)
    {
        var settings = options.SettingsFor(name, data.Levels);
        var census = new Census(settings.CalendarOn(cases.Max(past => past.ReportDay ?? past.Day) + 1));
        foreach (var past in cases)
            census.Add(past.ToDated());

        return Casebook.Of(levelCount, census).LearnerFor(settings).CurrentPolicy().Thresholds;
    }

    private double[] RegretCurve(bool[] decisions)
    {
        List<double> curve = [];
        var regret = 0.0;
        var scored = 0;
        foreach (var (past, decision) in cases.Zip(decisions).Where(each => each.First.IsDue))
        {
            regret += (past.Weight ?? 1) * scoring.RegretOf(past.Case, decision);
            if (++scored == scoring.Checkpoints[curve.Count])
                curve.Add(regret);
        }

        return [.. curve];
    }

    private List<MonthResult> Months(bool[] decisions) =>
        [
            .. cases
                .Zip(decisions)
                .AggregateBy(
                    each => Moment.MonthOf(each.First.Day),
                    (Cases: 0, ActedOn: 0),
                    (sum, each) => (sum.Cases + 1, sum.ActedOn + (each.Second ? 1 : 0))
                )
                .OrderBy(month => month.Key)
                .Select(month => new MonthResult(month.Key, month.Value.Cases, month.Value.ActedOn)),
        ];

    private bool[] InFileOrder(bool[] decisions)
    {
        var ordered = new bool[decisions.Length];
        foreach (var (fileIndex, decision) in fileIndexes.Zip(decisions))
            ordered[fileIndex] = decision;
        return ordered;
    }
}
