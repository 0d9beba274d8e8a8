using Cutpoint.Core.Learning.Regression;
using Cutpoint.Core.Numerics;
using Cutpoint.Core.Timing;

namespace Cutpoint.Core.Learning.Censoring;

/// <summary>
/// The stationary <see cref="LogisticModel"/> of mature and young cases together, by Fisher scoring on the likelihood
/// of <see cref="DelaySurvival"/>. Each young cell enters as a working binomial observation with the same score and
/// information.
/// <code>
/// n = information / (p × (1 − p)),  ones = n × p + score
/// </code>
/// Cases that were lost to follow-up enter as <see cref="LostCases"/>.
/// </summary>
internal sealed class CureModelFit
{
    // A fixed number from a fixed start keeps the fit a pure function of the log.
    private const int IterationsWithoutDelays = 4;
    private const int IterationsForLosses = 3;
    private const double MinInformation = 1e-9;

    private readonly List<BinomialGroup>[] mature;
    private readonly List<AgeGroup> byAge;

    /// <param name="breakEven">In log-odds.</param>
    public CureModelFit(
        List<BinomialGroup>[] mature,
        Timeline timeline,
        DelayEstimator delays,
        double breakEven,
        Func<Prior> newPrior
    )
    {
        this.mature = mature;
        Delays = delays;
        HasLosses = timeline.HasLosses;
        var learned = Delays.OfYoung();
        KnowsDelays = learned is not null;

        // Without the delays a young case only bounds the rate, and then a lost one is like any that is pending.
        byAge =
            KnowsDelays || !HasLosses
                ? timeline.Young.ByAge
                : timeline.Young.ByAge.ConvertAll(group => group.WithLostPending());
        Cells = YoungCell.In(byAge);
        Survival = learned ?? byAge.ConvertAll(_ => new DelaySurvival(GivenZero: 1, GivenOne: 1));

        LogisticModel Fit(List<BinomialGroup>[] groups) => new(groups, breakEven, newPrior());

        Model = Fit(mature);
        for (var iteration = 0; HasLosses && iteration < IterationsForLosses; iteration++)
        {
            this.mature = Array.ConvertAll(mature, WithRoomForBands);
            LostOutcomes = AddLost(this.mature, timeline.Mature.All.Select(bucket => bucket.Lost), Model);
            Model = Fit(this.mature);
        }

        // Enough mature cases to estimate the delays are also a start from which one iteration suffices.
        var iterations = KnowsDelays ? 1 : IterationsWithoutDelays;
        var hasYoungOutcomes = KnowsDelays || Cells.Exists(cell => cell.All.Outcomes.Count > 0);
        for (var iteration = 0; hasYoungOutcomes && iteration < iterations; iteration++)
            Model = Fit(WorkingGroups(KnowsDelays || iteration > 0 ? Model : null));
    }

    public LogisticModel Model { get; }

    public List<YoungCell> Cells { get; }

    /// <summary>For each age group.</summary>
    public List<DelaySurvival> Survival { get; private set; }

    /// <summary>The delays are estimated from mature cases, so young ones identify the overall rate too.</summary>
    public bool KnowsDelays { get; }

    public DelayEstimator Delays { get; }

    public bool HasLosses { get; }

    /// <summary>How many outcomes the mature cases that were lost are worth.</summary>
    public double LostOutcomes { get; }

    private static double LogOdds(LogisticModel? model, int level, double x) => model?.LogOdds(level, x) ?? x;

    private static List<BinomialGroup> WithRoomForBands(List<BinomialGroup> level)
    {
        var groups = new List<BinomialGroup>(level.Count + Band.PerLevel);
        groups.AddRange(level);
        return groups;
    }

    /// <summary>The mature groups, and the working observations of the young cases at this model.</summary>
    private List<BinomialGroup>[] WorkingGroups(LogisticModel? model)
    {
        var logOdds = Cells.ConvertAll(cell => LogOdds(model, cell.Level, cell.X));
        var shift = 0.0;
        if (!KnowsDelays)
        {
            (Survival, shift) = new DelayBounds(byAge, Cells).Solve(
                logOdds.ConvertAll(PortableMath.Logistic),
                ExpectedOfMature(model)
            );
        }

        var groups = Array.ConvertAll(mature, WithRoomForBands);
        if (HasLosses)
            AddLost(groups, byAge.Select(group => group.Lost), model);
        foreach (var (index, cell) in Cells.Index())
        {
            var p = PortableMath.Logistic(logOdds[index] + shift);
            ScoreInformation score = default;
            for (var age = 0; age < byAge.Count; age++)
                score += Survival[age].ScoreOf(byAge[age].Bands[cell.Band], p);

            var count = score.Information / (p * (1 - p));
            if (score.Information > MinInformation)
                groups[cell.Level].Add(new BinomialGroup(cell.X, count, Positives: (count * p) + score.Score));
        }

        return groups;
    }

    /// <summary>Returns how many outcomes they are worth.</summary>
    private double AddLost(List<BinomialGroup>[] groups, IEnumerable<Losses> losses, LogisticModel? model)
    {
        var parts = LostCases.AsOutcomes(losses, Delays, model);
        foreach (var (band, group) in parts.Where(part => part.Value.Count > MinInformation))
            groups[Band.LevelOf(band)].Add(group);
        return parts.Values.Sum(group => group.Count);
    }

    private ExpectedCounts ExpectedOfMature(LogisticModel? model)
    {
        ExpectedCounts expectation = default;
        for (var level = 0; level < mature.Length; level++)
        {
            foreach (var (x, count, positives) in mature[level])
                expectation.Add(count, count - positives, positives, PortableMath.Logistic(LogOdds(model, level, x)));
        }

        return expectation;
    }
}
