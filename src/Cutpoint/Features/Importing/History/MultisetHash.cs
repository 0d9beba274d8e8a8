namespace Cutpoint.Features.Importing;

/// <summary>A hash of how often some cases have each pair of level and b. It is the same in any order.</summary>
internal readonly record struct MultisetHash(long Cases, int Pairs, long Checksum)
{
    private const int MinCases = 20;
    private const int MinPairs = 6;

    /// <summary>Other cases would hardly ever have the same hash by chance.</summary>
    public bool IsDistinctive => Cases >= MinCases && Pairs >= MinPairs;

    /// <param name="context">A pair that it does not have yet.</param>
    public MultisetHash With(int context, int count) =>
        new(Cases + count, Pairs + 1, Checksum + HashCode.Combine(context, count));
}
