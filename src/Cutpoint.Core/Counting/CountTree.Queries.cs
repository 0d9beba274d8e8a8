namespace Cutpoint.Core.Counting;

public sealed partial class CountTree
{
    /// <summary>The outcomes with b strictly above the threshold.</summary>
    public Tally Above(int threshold)
    {
        Tally above = default;
        for (var index = root; index != Empty;)
        {
            ref var node = ref nodes[index];
            if (node.B > threshold)
                above += node.Own + nodes[node.Right].Total;
            index = node.B > threshold ? node.Left : node.Right;
        }

        return above;
    }

    /// <summary>The b of the outcome with this rank, from 0, in rising order of b.</summary>
    public int ValueAt(long rank)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(rank);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(rank, Total.Count);
        for (var index = root; ;)
        {
            ref var node = ref nodes[index];
            var below = nodes[node.Left].Total.Count;
            if (rank < below)
                index = node.Left;
            else if (rank < below + node.Own.Count)
                return node.B;
            else
                (rank, index) = (rank - below - node.Own.Count, node.Right);
        }
    }

    /// <summary>The values of b that have outcomes, from <paramref name="from"/> to <paramref name="to"/> inclusive, rising.</summary>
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
