using static System.FormattableString;

namespace Cutpoint.Core.Diagnostics;

/// <summary>Mean utility per case of Cutpoint's decisions and of another way to decide, on the same cases.</summary>
/// <param name="Difference">Cutpoint's minus the other's, with its 95% interval.</param>
public sealed record Comparison(long Cases, double Decisions, double Other, Estimate Difference);

/// <summary>Mean utility per case in a stretch of time.</summary>
public sealed record Period(long Cases, Estimate Utility);

/// <summary>The total utility gained over the model alone after this many decisions.</summary>
public sealed record LeadPoint(long Cases, double Lead);

/// <summary>
/// What the decisions really made have earned, on the cases with an outcome. A part is null while it has no cases.
/// </summary>
/// <param name="AgainstModel">Against deciding 1 whenever b is above the break-even.</param>
/// <param name="AgainstPeople">Against what people finally did, where that was reported.</param>
/// <param name="Recent">The last fifth of the cases, and at most 2,000.</param>
public sealed record Performance(
    Comparison? AgainstModel,
    Comparison? AgainstPeople,
    Period? Earlier,
    Period? Recent,
    IReadOnlyList<LeadPoint> LeadOverModel
);

/// <summary>Builds a <see cref="Performance"/> from decided cases in the order of time, without holding them.</summary>
public sealed class PerformanceMeter(Utility utility, long expectedCases)
{
    private const int MaxRecent = 2000;
    private const int MinCasesForDrift = 50;
    private const double DriftStandardErrors = 3;

    private readonly double[] ofDeclining = [(double)utility.TrueNegative, (double)utility.FalseNegative];
    private readonly double[] ofActing = [(double)utility.FalsePositive, (double)utility.TruePositive];
    private readonly List<LeadPoint> lead = [];
    private Pair model;
    private Pair people;
    private Moments earlier;
    private Moments recent;

    // Of the cases with stakes or a value of their own. As in the scorer, one more of each widens every interval.
    private double largestGain;
    private double largestLoss;

    public Performance Result =>
        new(
            AgainstModel: ComparisonOf(model),
            AgainstPeople: ComparisonOf(people),
            Earlier: PeriodOf(earlier),
            Recent: PeriodOf(recent),
            lead
        );

    /// <summary>
    /// A warning if recent decisions earn clearly less than earlier ones, as they also do when cases merely get harder.
    /// The service does not give it; it stays for programs that use this library.
    /// </summary>
    public Finding? Drift =>
        recent.Count >= MinCasesForDrift
        && earlier.Mean - recent.Mean > DriftStandardErrors * Math.Sqrt(earlier.VarianceOfMean + recent.VarianceOfMean)
            ? new Finding(
                "drift",
                Invariant(
                    $"The last {recent.Count:N0} decisions earned {recent.Mean:0.###} each, against {earlier.Mean:0.###} before. Chance does not explain that."
                ),
                "Check whether the model, the cases or the people have changed, or whether bad outcomes are "
                    + "simply reported sooner. Old outcomes never expire, so after a real change start a new "
                    + "deployment."
            )
            : null;

    public void Add(int b, bool decision, bool? action, bool y) => Add(b, decision, action, y, default, value: null);

    internal void Add(int b, bool decision, bool? action, bool y, Stakes stakes, long? value)
    {
        var (declining, acting) = (ofDeclining[y ? 1 : 0], ofActing[y ? 1 : 0]);
        if (stakes.AreGiven || value is not null)
        {
            (declining, acting) = (0, Amount.ToDouble(value ?? (y ? stakes.Gain : -stakes.Loss)));
            largestGain = Math.Max(largestGain, Math.Max(acting, Amount.ToDouble(stakes.Gain)));
            largestLoss = Math.Max(largestLoss, Math.Max(-acting, Amount.ToDouble(stakes.Loss)));
        }

        double Worth(bool decided) => decided ? acting : declining;
        var earned = Worth(decision);
        model = model.With(earned, Worth(b > utility.BreakEvenAt(stakes)));
        if (action is { } acted)
            people = people.With(earned, Worth(acted));

        var cases = model.Difference.Count;
        if (cases > expectedCases - Math.Min(MaxRecent, expectedCases / 5))
            recent = recent.With(earned);
        else
            earlier = earlier.With(earned);
        if (cases % ((expectedCases / 100) + 1) == 0 || cases == expectedCases)
            lead.Add(new LeadPoint(cases, model.Difference.Mean * cases));
    }

    private Period? PeriodOf(Moments moments) =>
        moments.Count == 0 ? null : new Period(moments.Count, EstimateOf(moments));

    private Comparison? ComparisonOf(Pair pair) =>
        pair.Ours.Count == 0
            ? null
            : new Comparison(
                pair.Ours.Count,
                Decisions: pair.Ours.Mean,
                Other: pair.Ours.Mean - pair.Difference.Mean,
                EstimateOf(pair.Difference)
            );

    private Estimate EstimateOf(Moments moments)
    {
        var more = (largestGain * largestGain) + (largestLoss * largestLoss);
        return (moments with { SumOfSquares = moments.SumOfSquares + more }).Estimate;
    }

    private readonly record struct Pair(Moments Ours, Moments Difference)
    {
        public Pair With(double ours, double other) => new(Ours.With(ours), Difference.With(ours - other));
    }
}
