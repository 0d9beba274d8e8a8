using Cutpoint.Core.Counting;
using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Learning;
using Cutpoint.Core.Numerics;
using Cutpoint.Core.Sampling;

namespace Cutpoint.Core.Judging;

/// <param name="NetBenefits">One for each of the curve's break-evens.</param>
public sealed record BenefitLine(string Rule, IReadOnlyList<double> NetBenefits);

/// <summary>
/// Decision curve analysis, after Vickers and Elkin. At a break-even t, for the rule that one would use there:
/// <code>
/// net benefit = (true positives − false positives × t / (1 − t)) / cases
/// </code>
/// Rules that learn are cross-validated.
/// </summary>
/// <param name="Lines">The learner's comes first.</param>
/// <param name="GainOfTenLevels">What ten equal levels of h would earn per case above the present ones. Null unless h is a probability and has fewer.</param>
public sealed record DecisionCurve(
    long Cases,
    IReadOnlyList<double> BreakEvens,
    IReadOnlyList<BenefitLine> Lines,
    Estimate? GainOfTenLevels
);

/// <summary>Builds a <see cref="DecisionCurve"/> from cases with an outcome, without holding them.</summary>
public sealed class CurveMeter
{
    private const int Step = 50_000;
    private const int FineStep = 10_000;

    /// <summary>Of the distance from 0 or 1 of a break-even that is too close to either for the steps.</summary>
    private static readonly double[] Multiples = [0.25, 0.5, 0.75, 1.5, 2, 3, 4];

    private readonly Levels levels;
    private readonly Utility utility;
    private readonly CrossValidation folds;
    private readonly int[] breakEvens;

    // For the model, the person and their average: the cases by how many of the break-evens they are above.
    private readonly Confusion[] model;
    private readonly Confusion[] person;
    private readonly Confusion[] average;

    private long cases;
    private bool hasH;
    private bool isNumeric = true;

    public CurveMeter(Levels levels, Utility utility, long seed)
    {
        this.levels = levels;
        this.utility = utility;
        folds = new CrossValidation(levels, seed);
        var fine = Enumerable.Range(1, (Millionths.One / FineStep) - 1).Select(step => step * FineStep);
        breakEvens =
        [
            .. fine.Where(t =>
                    t % Step == 0
                    || (Math.Abs(t - utility.BreakEven) < Step && t is < 2 * Step or > Millionths.One - (2 * Step))
                )
                .Union([Math.Clamp(utility.BreakEven, 1, Millionths.One - 1)])
                .Union(Around(utility.BreakEven).Where(t => t is > 0 and < Millionths.One))
                .Order(),
        ];
        model = new Confusion[breakEvens.Length + 1];
        person = new Confusion[breakEvens.Length + 1];
        average = new Confusion[breakEvens.Length + 1];
    }

    /// <summary>Of the cases so far.</summary>
    internal CrossValidation Folds => folds;

    /// <param name="p">The true probability where it is known, and otherwise y.</param>
    public void Add(int level, int? h, int b, bool y, double p) =>
        Add(
            new Case
            {
                Level = level,
                H = h,
                B = b,
            },
            Tally.Of(y),
            p
        );

    internal static CurveMeter Of(Sample sample, long seed)
    {
        var meter = new CurveMeter(sample.Levels, sample.Settings.Utility, seed);
        foreach (ref readonly var each in sample.ScoredCases)
            meter.Add(each.Case, each.Outcomes, each.Case.P ?? each.Scored!.Value);
        return meter;
    }

    internal void Add(in Case each, Tally outcomes, double p)
    {
        var (h, b) = (each.H, each.B);
        cases += outcomes.Count;
        hasH |= each.HasH;
        isNumeric &= h is not null || !each.HasH;
        folds.Add(each, outcomes, p);
        var acted = Confusion.Of(1, p).Times(outcomes.Count);
        model[Passed(b)] += acted;
        person[Passed(h ?? b)] += acted;
        average[Passed(((h ?? b) + b + 1) / 2)] += acted;
    }

    /// <summary>Null without cases.</summary>
    public DecisionCurve? Result(LearnerKind learner) => Result(learner, designEffect: 1);

    internal DecisionCurve? Result(LearnerKind learner, double designEffect)
    {
        if (cases == 0)
            return null;

        var utilities = breakEvens
            .Select(t => (decimal)t / Millionths.One)
            .Select(t => new Utility(1 - t, -t, 0, 0))
            .ToList();
        List<BenefitLine> lines =
        [
            LineOf(learner.Name, folds.Score(learner, utilities)),
            LineOf(SimpleRules.Model, Above(model)),
            LineOf(SimpleRules.Person, Above(person)),
            LineOf(SimpleRules.Average, Above(average)),
            LineOf(SimpleRules.OneThreshold, folds.Score(LearnerKind.Threshold, utilities, SimpleRules.OneThreshold)),
            LineOf(SimpleRules.All, breakEvens.Select(_ => Total(model))),
            LineOf(SimpleRules.None, breakEvens.Select(_ => default(Confusion))),
            LineOf(SimpleRules.Level, folds.Score(LearnerKind.Threshold, utilities, SimpleRules.Level)),
        ];
        var possible = SimpleRules.Possible(hasH, isNumeric);
        lines.RemoveAll(line => line.Rule != learner.Name && !possible.Contains(line.Rule));
        var ten = CrossValidation.TenLevels;
        var finer =
            hasH && isNumeric && levels.Count < ten.Count ? folds.GainOf(ten, learner, utility, designEffect) : null;
        return new DecisionCurve(cases, Array.ConvertAll(breakEvens, Millionths.ToDouble), lines, finer);
    }

    /// <summary>From the same folds. Null without cases, and for a learner without a curve.</summary>
    internal ChanceCalibration? Chances(LearnerKind learner, double designEffect) =>
        folds.Chances(learner, utility, designEffect);

    private static IEnumerable<int> Around(int breakEven) =>
        breakEven switch
        {
            < Step => Multiples.Select(multiple => (int)(multiple * breakEven)),
            > Millionths.One - Step => Around(Millionths.One - breakEven).Select(t => Millionths.One - t),
            _ => [],
        };

    private static Confusion Total(IEnumerable<Confusion> parts) =>
        parts.Aggregate(default(Confusion), (sum, part) => sum + part);

    private int Passed(int score) => Rising.CountBelow(breakEvens, score);

    private IEnumerable<Confusion> Above(Confusion[] byPassed) =>
        breakEvens.Select((_, index) => Total(byPassed.Skip(index + 1)));

    private BenefitLine LineOf(string rule, IEnumerable<Confusion> counts) =>
        new(
            rule,
            [
                .. counts.Zip(breakEvens, (each, t) =>
                    (each.TruePositive - (each.FalsePositive * t / (Millionths.One - t))) / cases
                ),
            ]
        );
}
