namespace Cutpoint.Core.Counting;

public sealed partial class CountTree
{
    /// <summary>The outcomes with b strictly above the threshold.</summary>
    public Tally Above(int threshold)
    {
        Tally above = default;
        for (var index = root; index != Empty; )
        {
            ref var node = ref nodes[index];
            if (node.B > threshold)
                above += node.Own + nodes[node.Right].Total;
            index = node.B > threshold ? node.Left : node.Right;
        }

        return above;
    }

    /// <summary>
    /// <see cref="Best"/> among the thresholds from <paramref name="low"/> to <paramref name="high"/> inclusive, in
    /// O(log n).
    /// </summary>
    public Cut BestBetween(int low, int high)
    {
        var nearest = Math.Clamp(utility.BreakEven, low, high);
        var best = new Cut(nearest, Above(nearest));
        Visit(root, 0, Millionths.One, default);
        return best;

        // The subtree holds values from min to max, and `beyond` is everything above it.
        void Visit(int index, int min, int max, Tally beyond)
        {
            if (index == Empty || max <= low || min > high)
                return;
            ref var node = ref nodes[index];
            if (min > low && max <= high)
            {
                Consider(node.Best.Threshold, node.Best.Above + beyond);
                return;
            }

            var above = nodes[node.Right].Total + beyond;
            if (node.B > low && node.B <= high)
            {
                Consider(node.B - 1, node.Own + above);
                Consider(node.B, above);
            }

            Visit(node.Left, min, node.B - 1, node.Own + above);
            Visit(node.Right, node.B + 1, max, beyond);
        }

        void Consider(int threshold, Tally above)
        {
            var cut = new Cut(threshold, above);
            best = threshold < best.Threshold ? Better(lower: cut, higher: best) : Better(lower: best, higher: cut);
        }
    }

    /// <summary>The b of the outcome with this rank, from 0, in rising order of b.</summary>
    public int ValueAt(long rank)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(rank);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(rank, Total.Count);
        var index = root;
        while (true)
        {
            ref var node = ref nodes[index];
            var below = nodes[node.Left].Total.Count;
            if (rank < below)
            {
                index = node.Left;
                continue;
            }

            rank -= below + node.Own.Count;
            if (rank < 0)
                return node.B;
            index = node.Right;
        }
    }

    /// <summary>
    /// The values of b that have outcomes, from <paramref name="from"/> to <paramref name="to"/> inclusive, rising.
    /// </summary>
    public List<Cell> Cells(int from = 0, int to = Millionths.One, int limit = int.MaxValue)
    {
        List<Cell> cells = [];
        Collect(root);
        return cells;

        void Collect(int index)
        {
            if (index == Empty || cells.Count == limit)
                return;
            ref var node = ref nodes[index];
            if (node.B > from)
                Collect(node.Left);
            // A value whose outcomes were all withdrawn keeps its node, and must not show.
            if (node.B >= from && node.B <= to && node.Own.Count > 0 && cells.Count < limit)
                cells.Add(new Cell(node.B, node.Own));
            if (node.B < to)
                Collect(node.Right);
        }
    }
}
