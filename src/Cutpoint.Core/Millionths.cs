namespace Cutpoint.Core;

/// <summary>Probabilities are held as whole millionths, so that equal values compare equal on every machine.</summary>
public static class Millionths
{
    public const int One = 1_000_000;

    /// <summary>The threshold that decides 1 even at b = 0.</summary>
    public const int BelowZero = -1;

    /// <summary>Rounds to six decimals, halves upward.</summary>
    public static int FromProbability(double value, string field) =>
        value is >= 0 and <= 1
            // Through decimal, so that a half is the half that was written and not its binary neighbour.
            ? (int)decimal.Round((decimal)value * One, MidpointRounding.AwayFromZero)
            : throw new InvalidInputException(
                field,
                $"{field} is {value}, which is not a probability.",
                "a number from 0 to 1"
            );

    public static double ToDouble(int millionths) => millionths / (double)One;

    internal static int? FromProbability(double? value, string field) =>
        value is { } given ? FromProbability(given, field) : null;

    internal static double? ToDouble(int? millionths) => millionths / (double)One;
}
