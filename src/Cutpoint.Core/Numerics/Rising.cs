namespace Cutpoint.Core.Numerics;

internal static class Rising
{
    /// <summary>How many of these rising numbers are below the value. They are few, so a vector scan beats bisection.</summary>
    public static int CountBelow(ReadOnlySpan<int> numbers, int value) =>
        numbers.IndexOfAnyInRange(value, int.MaxValue) is >= 0 and var first ? first : numbers.Length;
}
