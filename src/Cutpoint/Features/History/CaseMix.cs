namespace Cutpoint.Features.History;

/// <summary>How often some cases have each pair of level and b, as one value that is the same in any order.</summary>
internal readonly record struct CaseMix(long Cases, int Pairs, long Checksum)
{
    private const int MinCases = 20;
    private const int MinPairs = 6;

    /// <summary>Other cases would hardly ever have the same mix by chance.</summary>
    public bool IsTelling => Cases >= MinCases && Pairs >= MinPairs;

    /// <param name="context">A pair that it does not have yet.</param>
    public CaseMix With(int context, int count) =>
        new(Cases + count, Pairs + 1, Checksum + HashCode.Combine(context, count));
}
