using System.Numerics;
using Cutpoint.Core.Counting;

namespace Cutpoint.Core;

/// <summary>What each pair of decision and outcome is worth. Gain and loss are positive by construction.</summary>
public sealed record Utility
{
    internal const decimal MaxSize = 1_000_000_000;

    public Utility(decimal truePositive, decimal falsePositive, decimal falseNegative, decimal trueNegative)
    {
        TruePositive = Checked(truePositive, "utility.truePositive");
        FalsePositive = Checked(falsePositive, "utility.falsePositive");
        FalseNegative = Checked(falseNegative, "utility.falseNegative");
        TrueNegative = Checked(trueNegative, "utility.trueNegative");
        if (Gain <= 0 || Loss <= 0)
        {
            throw new InvalidInputException(
                "utility",
                $"With this utility, deciding 1 gains {Gain} when the outcome is 1 and loses {Loss} when it "
                    + "is 0; both must be above 0.",
                "a utility with truePositive above falseNegative, and trueNegative above falsePositive"
            );
        }

        Stakes = new Stakes((long)(Gain * Millionths.One), (long)(Loss * Millionths.One));
        var divisor = (long)BigInteger.GreatestCommonDivisor(Stakes.Gain, Stakes.Loss);
        WholeGain = Stakes.Gain / divisor;
        WholeLoss = Stakes.Loss / divisor;
        BreakEven = Stakes.BreakEven;
    }

    public static Utility Default { get; } = new(1, -1, -1, 1);

    public decimal TruePositive { get; }

    public decimal FalsePositive { get; }

    public decimal FalseNegative { get; }

    public decimal TrueNegative { get; }

    /// <summary>What deciding 1 wins when the outcome is 1.</summary>
    public decimal Gain => TruePositive - FalseNegative;

    /// <summary>What deciding 1 costs when the outcome is 0.</summary>
    public decimal Loss => TrueNegative - FalsePositive;

    /// <summary>loss / (gain + loss), in millionths: deciding 1 pays above this probability.</summary>
    public int BreakEven { get; }

    /// <summary>Those of a case that has none of its own.</summary>
    internal Stakes Stakes { get; }

    /// <summary>What a case at the break-even wins or loses, on average, by being acted on.</summary>
    internal double Stake => (double)(2 * Gain * Loss / (Gain + Loss));

    /// <summary>
    /// Gain and loss as whole numbers in lowest terms: below 2^51, so a product with a count fits 128 bits.
    /// </summary>
    internal long WholeGain { get; }

    internal long WholeLoss { get; }

    /// <summary>
    /// The exact advantage of deciding 1 on these outcomes, in a unit that is good only for comparing.
    /// </summary>
    public Int128 Score(Tally accepted) =>
        Math.BigMul(WholeGain, accepted.Positives) - Math.BigMul(WholeLoss, accepted.Negatives);

    /// <summary>The sign of <see cref="Score"/>.</summary>
    public int Sign(Tally accepted) =>
        (WholeGain | WholeLoss) <= int.MaxValue
            ? Math.Sign((WholeGain * accepted.Positives) - (WholeLoss * accepted.Negatives))
            : Int128.Sign(Score(accepted));

    /// <summary>
    /// The utility earned by deciding 1 on <paramref name="accepted"/> and 0 on <paramref name="refused"/>.
    /// </summary>
    public decimal Total(Tally accepted, Tally refused) =>
        (TruePositive * accepted.Positives)
        + (FalsePositive * accepted.Negatives)
        + (FalseNegative * refused.Positives)
        + (TrueNegative * refused.Negatives);

    internal int BreakEvenAt(Stakes stakes) => stakes.AreGiven ? stakes.BreakEven : BreakEven;

    private static decimal Checked(decimal value, string field) =>
        Math.Abs(value) <= MaxSize && decimal.Round(value, 6) == value
            ? value
            : throw new InvalidInputException(
                field,
                $"{field} cannot be {value}.",
                "a number from -1000000000 to 1000000000 with at most six decimals"
            );
}
