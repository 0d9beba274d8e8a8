using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Judging;

namespace Cutpoint.Core.Replaying;

/// <summary>
/// The best policy in hindsight, against which regret is measured. It is the better decision in each cell where b takes
/// few values, and otherwise the best threshold per level. Those thresholds, at all stakes, are the steps of an isotonic
/// regression.
/// </summary>
internal sealed class HindsightPolicy(Evidence evidence)
{
    private readonly Block[][] byLevel = [.. evidence.ByLevel.Select(cells => BlocksOf(cells, !evidence.FewValues))];
    private readonly Block[] withoutH = BlocksOf(evidence.WithoutH, !evidence.FewValues);

    public string Name => evidence.FewValues ? "cells" : "thresholds";

    public bool Accepts(int level, int b, Payoffs stakes)
    {
        var blocks = level == Levels.WithoutH ? withoutH : byLevel[level];
        var found = blocks.AsSpan().BinarySearch(new Sought(b));
        var index = found >= 0 ? found : ~found - 1;
        return index >= 0 && stakes.Gain * blocks[index].Ones > stakes.Loss * blocks[index].Zeros;
    }

    /// <param name="mustRise">Pools adjacent violators.</param>
    private static Block[] BlocksOf(Observed[] cells, bool mustRise)
    {
        List<Block> blocks = [];
        foreach (var cell in cells)
        {
            var block = new Block(cell.B, cell.Expected, cell.Tally.Count - cell.Expected);
            while (mustRise && blocks is [.., var last] && last.Ones * block.Zeros >= block.Ones * last.Zeros)
            {
                block = new Block(last.From, last.Ones + block.Ones, last.Zeros + block.Zeros);
                blocks.RemoveAt(blocks.Count - 1);
            }

            blocks.Add(block);
        }

        return [.. blocks];
    }

    /// <param name="From">Its lowest b.</param>
    private readonly record struct Block(int From, double Ones, double Zeros);

    private readonly record struct Sought(int B) : IComparable<Block>
    {
        public int CompareTo(Block other) => B.CompareTo(other.From);
    }
}
