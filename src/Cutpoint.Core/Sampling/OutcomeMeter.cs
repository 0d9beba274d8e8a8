using Cutpoint.Core.Counting;
using Cutpoint.Core.Diagnostics;

namespace Cutpoint.Core.Sampling;

/// <summary>The outcomes of the scored cases, by level and b, and by h.</summary>
internal sealed class OutcomeMeter(Levels levels) : IMeter<OutcomeMeter>
{
    // Most values of b come only once, so there is little to merge along the way.
    private readonly CountBatch byB = new(worthSorting: Millionths.One);
    private readonly CountBatch byH = new();
    private bool isNumeric = true;

    public static OutcomeMeter For(Sample sample) => new(sample.Levels);

    public void Add(in SampledCase each)
    {
        if (!each.IsScored)
            return;

        byB.Add(each.Case.Level, each.Case.B, each.Outcomes);
        isNumeric &= each.Case.H is not null || !each.Case.HasH;
        if (isNumeric && each.Case.H is { } h)
            byH.Add(level: 0, h, each.Outcomes);
    }

    public Evidence ByB() => Evidence.Of(levels, byB);

    /// <summary>Null unless every h is a number.</summary>
    public List<Cell>? ByH() => isNumeric ? [.. byH.Cells.Select(each => each.Cell)] : null;
}
