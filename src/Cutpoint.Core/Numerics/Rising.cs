namespace Cutpoint.Core.Numerics;

internal static class Rising
{
    /// <summary>
    /// How many of these rising numbers are below the value. It is a binary search without branches, which a processor
    /// would guess wrongly half of the time.
    /// </summary>
    public static int CountBelow(ReadOnlySpan<int> numbers, int value)
    {
        var start = 0;
        for (var length = numbers.Length; length > 0; length /= 2)
        {
            var isBelow = numbers[start + (length / 2)] < value ? 1 : 0;
            start += isBelow * (length - (length / 2));
        }

        return start;
    }
}
