using Cutpoint.Core.Counting;
using MathNet.Numerics;
using static System.FormattableString;

namespace Cutpoint.Core.Diagnostics;

/// <summary>
/// Looks for the symptoms that misread data has, whatever its cause: no discrimination, and calibration that is far
/// off. A model can truly be like that, so each is a warning that names its ordinary causes.
/// </summary>
internal static class Plausibility
{
    public const string RateFar = "rate_far_from_model";
    public const string PersonFar = "rate_far_from_person";
    public const string Uninformative = "score_uninformative";
    public const string RateFalls = "rate_falls_with_b";

    private const int MinOutcomes = 30;

    /// <summary>Standard errors. It is strict because a live deployment is looked at again and again.</summary>
    private const double Z = 3;

    private const double SignificanceLevel = 0.005;

    // Odds ratios between the outcomes and the model. Models in use are often off by less, and more so at their ends.
    private const double FarInAll = 1.5;
    private const double FarInThird = 2;

    /// <summary>People often overstate a small risk severalfold.</summary>
    private const double FarForPerson = 6;

    private const double MinShareOfHeap = 0.01;
    private const double RoundedAway = 0.0005;

    /// <summary>The doubts about these cases, the plainest first.</summary>
    /// <param name="meanH">Of those of the cases that have an h; null unless that is always a number.</param>
    /// <param name="isFairSample">False where one outcome may be known sooner than the other, so that rates mislead.</param>
    public static List<Finding> Doubts(Evidence evidence, double? meanH = null, bool isFairSample = true)
    {
        var cells = evidence.Pooled;
        if (cells.Sum(cell => cell.Tally.Count) < MinOutcomes * evidence.DesignEffect)
            return [];

        var isReversed = IsReversed(evidence);
        var uninformative = isReversed ? null : UninformativeScore(evidence);

        // A score that ranks wrongly is off at its ends as a matter of course.
        var ranksWell = !isReversed && uninformative is null;
        var far = isFairSample
            ? FarOverall(evidence) ?? (ranksWell ? Heap(evidence) ?? FarAtAnEnd(evidence) : null)
            : null;

        var ofPerson = isFairSample && far is null && meanH is { } mean ? FarFromPerson(evidence, mean) : null;
        Finding?[] doubts = [uninformative, far, ofPerson];
        return [.. doubts.OfType<Finding>()];
    }

    /// <summary>Whether outcomes of 1 clearly get rarer as b rises, in all cases together and within the levels.</summary>
    public static bool IsReversed(Evidence evidence) =>
        Overall(evidence).PValueOfFall < SignificanceLevel && WithinLevels(evidence).PValueOfFall < SignificanceLevel;

    /// <summary>For a score that <see cref="IsReversed"/>, in place of a warning for each level.</summary>
    public static Finding Reversal(Evidence evidence) =>
        new(
            RateFalls,
            Invariant(
                $"Outcomes {Slots.OfOutcome(true)} get rarer as the model's confidence rises: its AUC is {AucOf(evidence)!.Mean:0.00}."
            ),
            $"Check that the model gives the chance of outcome {Slots.Outcome(true)}, and not of outcome {Slots.Outcome(false)}, and that the outcomes are coded the right way round."
        );

    private static TrendTest Overall(Evidence evidence) =>
        TrendTest.OfRanks(evidence.Pooled).With(evidence.DesignEffect);

    private static TrendTest WithinLevels(Evidence evidence) =>
        TrendTest
            .Sum(evidence.Strata.Select(level => TrendTest.OfRanks(evidence.CellsAt(level))))
            .With(evidence.DesignEffect);

    private static Estimate? AucOf(Evidence evidence) => Auc.Of(evidence.RankedByB, evidence.DesignEffect, Z);

    private static Finding? UninformativeScore(Evidence evidence)
    {
        var cells = evidence.Pooled;
        if (cells is [var only])
        {
            return new Finding(
                Uninformative,
                $"The model's confidence is {Figures.Percent(Millionths.ToDouble(only.B))} for every case with an outcome.",
                "Check that b is the column with the model's score, and that it has not been rounded or filled with a default."
            );
        }
        if (cells is [{ B: 0 }, { B: Millionths.One }])
        {
            return new Finding(
                Uninformative,
                "The model's confidence is only ever 0 or 1, so there is no threshold to choose.",
                "These look like the model's own decisions. Use the column with its probability or score."
            );
        }

        if (Varies(evidence))
            return null;

        var promised = Auc.IfCalibrated(cells);
        if (AucOf(evidence) is not { } auc || auc.High >= promised)
            return null;

        return new Finding(
            Uninformative,
            Invariant(
                $"The outcome does not depend on the model's confidence. Its AUC is {auc.Mean:0.00}, where 0.50 is a guess and its own figures promise {promised:0.00}."
            ),
            "Check that b and y are the right columns, and that a sort or a join has not given cases each other's scores or outcomes."
        );
    }

    /// <summary>Whether the rate rises with b, or moves within one half of the cases, which the other half can cancel.</summary>
    private static bool Varies(Evidence evidence)
    {
        var halves = evidence
            .Split(parts: 2)
            .Select(half => TrendTest.OfRanks(half.AsSpan()).With(evidence.DesignEffect));
        return Math.Min(Overall(evidence).PValueOfRise, WithinLevels(evidence).PValueOfRise) < SignificanceLevel
            || halves.Any(half => Math.Min(half.PValueOfRise, half.PValueOfFall) < SignificanceLevel / 4);
    }

    private static Finding? FarOverall(Evidence evidence)
    {
        var all = Part.Of(evidence.Pooled, evidence);
        if (all.LeastOddsRatio < FarInAll)
            return null;

        return new Finding(
            RateFar,
            $"The outcomes are far from what the model expects: {all.Comparison}.",
            "Check how the outcomes are coded, and the scale of the score, such as the odds of a scorecard. "
                + "Check that the cases were not sampled by their outcome, that one outcome is not still awaited more often than the other, "
                + "and whether the model was trained on balanced classes. If all that is right, the model is far off, and learning corrects for it."
        );
    }

    private static Finding? FarFromPerson(Evidence evidence, double meanH)
    {
        var withH = evidence.ByLevel.Aggregate(default(Tally), (sum, level) => sum + Part.Of(level, evidence).Outcomes);
        var all = new Part(withH, meanH, evidence.DesignEffect);
        if (all.LeastOddsRatio < FarForPerson)
            return null;

        return new Finding(
            PersonFar,
            $"The outcomes are far from what people expect: {all.Comparison}.",
            $"Check that h is the chance of outcome {Slots.Outcome(true)}, and on the scale that the front end will send it on. "
                + "If it is, people are far off, and learning corrects for it."
        );
    }

    private static Finding? FarAtAnEnd(Evidence evidence)
    {
        var thirds = evidence.Split(parts: 3).Select(third => Part.Of(third, evidence)).ToList();
        var (which, worst) = new[] { ("lowest", thirds[0]), ("highest", thirds[^1]) }.MaxBy(end =>
            end.Item2.LeastOddsRatio
        );
        if (worst.LeastOddsRatio < FarInThird)
            return null;

        return new Finding(
            RateFar,
            $"Among the cases with the {which} scores, the outcomes are far from what the model expects: {worst.Comparison}.",
            "Check that the score is a probability, and not a rank or a score on another scale, and that every row has its own score and outcome. "
                + "If that is so, the model is far off there, and learning corrects for it."
        );
    }

    /// <summary>Many cases at the lowest or highest score, which turn out more like all cases than like that score.</summary>
    private static Finding? Heap(Evidence evidence)
    {
        var cells = evidence.Pooled;
        var all = Part.Of(evidence.Pooled, evidence);

        // A 0 or 1 may be a small risk that was rounded, and is then no further off than this.
        static Part Unrounded(Part heap) =>
            heap with
            {
                Expected = Math.Clamp(heap.Expected, RoundedAway, 1 - RoundedAway),
            };
        bool IsCode(Part heap) =>
            heap.Outcomes.Count >= MinShareOfHeap * all.Outcomes.Count
            && Unrounded(heap).LeastOddsRatio
                > Math.Max(FarInThird, Math.Sqrt(OddsRatio(Unrounded(heap).Expected, all.Expected)));

        if (
            new[] { Part.Of([cells[0]], evidence), Part.Of([cells[^1]], evidence) }.FirstOrDefault(IsCode)
            is not { } code
        )
        {
            return null;
        }

        return new Finding(
            RateFar,
            $"Many cases have the very same score, and their outcomes are far from it: {code.Comparison}.",
            "That value may be a code for \"no score\". If it is, leave those cases out."
        );
    }

    /// <summary>The larger odds over the smaller. A chance of 0 or 1 is taken as a millionth from it.</summary>
    private static double OddsRatio(double one, double other)
    {
        static double LogOdds(double p) => SpecialFunctions.Logit(Math.Clamp(p, 1e-6, 1 - 1e-6));
        return Math.Exp(Math.Abs(LogOdds(one) - LogOdds(other)));
    }

    /// <summary>Some of the cases, with the mean confidence in them.</summary>
    private sealed record Part(Tally Outcomes, double Expected, double DesignEffect)
    {
        /// <summary>How far the rate is from the expected one at the least, allowing for chance.</summary>
        public double LeastOddsRatio
        {
            get
            {
                var rate = RateBounds();
                return OddsRatio(Math.Clamp(Expected, rate.Low, rate.High), Expected);
            }
        }

        public string Comparison =>
            Invariant(
                $"{Figures.Percent((double)Outcomes.Positives / Outcomes.Count)} of {Outcomes.Count:N0} have the outcome {Slots.Outcome(true)}, against an expected {Figures.Percent(Expected)}"
            );

        public static Part Of(ReadOnlySpan<Observed> cells, Evidence among)
        {
            var (outcomes, sumOfB) = (default(Tally), 0.0);
            foreach (var cell in cells)
            {
                outcomes += cell.Tally;
                sumOfB += cell.Tally.Count * Millionths.ToDouble(cell.B);
            }

            return new Part(outcomes, sumOfB / outcomes.Count, among.DesignEffect);
        }

        /// <summary>Wilson's bounds for one case fewer of the outcome in question, so that a single event proves nothing.</summary>
        private (double Low, double High) RateBounds()
        {
            Estimate With(double ones) =>
                Estimate.OfRate(Math.Clamp(ones / Outcomes.Count, 0, 1), Outcomes.Count / DesignEffect, Z);
            return (With(Outcomes.Positives - DesignEffect).Low, With(Outcomes.Positives + DesignEffect).High);
        }
    }
}
