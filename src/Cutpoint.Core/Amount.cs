using static System.FormattableString;

namespace Cutpoint.Core;

/// <summary>Amounts of money, or of any other unit, are held as whole millionths.</summary>
internal static class Amount
{
    public const string AcceptedValue = "a number from -1000000000000 to 1000000000000";
    public const string AcceptedStake = "a number above 0, from 0.000001 to 1000000000000";

    public const decimal MaxSize = 1_000_000_000_000;

    /// <summary>Rounds to six decimals.</summary>
    public static long Of(decimal value, string field) =>
        TryOf(value) ?? throw new InvalidInputException(field, Invariant($"{field} cannot be {value}."), AcceptedValue);

    public static long? Of(decimal? value, string field) => value is { } given ? Of(given, field) : null;

    public static long OfStake(decimal value, string field) =>
        TryOf(value) is > 0 and long amount
            ? amount
            : throw new InvalidInputException(field, Invariant($"{field} cannot be {value}."), AcceptedStake);

    /// <summary>Null if it is too large.</summary>
    public static long? TryOf(decimal value) =>
        Math.Abs(value) <= MaxSize ? (long)decimal.Round(value * Millionths.One, MidpointRounding.AwayFromZero) : null;

    public static decimal ToDecimal(long amount) => (decimal)amount / Millionths.One;

    public static decimal? ToDecimal(long? amount) => (decimal?)amount / Millionths.One;

    public static double ToDouble(long amount) => amount / (double)Millionths.One;
}
