using System.Numerics;
using System.Runtime.InteropServices;

namespace Cutpoint.Core.Numerics;

internal static class Rising
{
    /// <summary>
    /// How many of these rising numbers are below the value. They are few, so comparing all of them beats a search, whose
    /// branches the processor would guess wrongly.
    /// </summary>
    public static int CountBelow(ReadOnlySpan<int> numbers, int value)
    {
        var blocks = MemoryMarshal.Cast<int, Vector<int>>(numbers);
        var count = 0;
        foreach (var block in blocks)
            count += Vector.CountWhereAllBitsSet(Vector.LessThan(block, Vector.Create(value)));
        foreach (var number in numbers[(blocks.Length * Vector<int>.Count)..])
            count += number < value ? 1 : 0;
        return count;
    }
}
