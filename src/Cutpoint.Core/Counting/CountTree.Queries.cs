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
    public Cut BestBetween(int low, int high) => BestBetween(low, high, utility.Stakes);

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

    /// <summary>
    /// Whether b is above the best threshold at these stakes. The cut at the break-even is nearly the best, so as a rule
    /// a short search shows that none on the other side of b beats it.
    /// </summary>
    internal bool IsAboveBest(int b, Stakes stakes)
    {
        Cut BestOn(bool below, Cut rival) =>
            below
                ? BestBetween(Millionths.BelowZero, b - 1, stakes, rival)
                : BestBetween(b, Millionths.One, stakes, rival);

        var guess = new Cut(stakes.BreakEven, Above(stakes.BreakEven));
        var isBelow = guess.Threshold < b;
        var across = BestOn(!isBelow, guess);
        return across == guess ? isBelow : BestOn(isBelow, across).Threshold < b;
    }

    /// <summary>
    /// <see cref="BestBetween(int, int)"/> at any stakes. The nodes keep their best cuts only for the tree's own, so for
    /// others it is branch and bound: no cut in a subtree can do better than to take all of its ones and none of its zeros.
    /// </summary>
    /// <param name="rival">A cut outside the range, which is returned unless one inside is better.</param>
    internal Cut BestBetween(int low, int high, Stakes stakes, Cut? rival = null)
    {
        var areOwn = stakes == utility.Stakes;
        var breakEven = areOwn ? utility.BreakEven : stakes.BreakEven;
        var nearest = Math.Clamp(breakEven, low, high);
        var best = new Cut(nearest, Above(nearest));
        if (rival is var (rivalThreshold, aboveRival))
            Consider(rivalThreshold, aboveRival);
        Visit(root, 0, Millionths.One, default);
        return best;

        // The subtree holds values from min to max, and `beyond` is everything above it.
        void Visit(int index, int min, int max, Tally beyond)
        {
            if (index == Empty || max <= low || min > high)
                return;

            ref var node = ref nodes[index];
            if (areOwn && min > low && max <= high)
            {
                Consider(node.Best.Threshold, node.Best.Above + beyond);
                return;
            }

            if (stakes.Score(beyond + (node.Total with { Negatives = 0 }) - best.Above) < 0)
                return;

            var above = nodes[node.Right].Total + beyond;
            if (node.B > low && node.B <= high)
            {
                Consider(node.B - 1, node.Own + above);
                Consider(node.B, above);
            }

            // The likelier side first, so that more of the other is passed over.
            var isLeftLikelier = best.Threshold < node.B;
            if (isLeftLikelier)
                Visit(node.Left, min, node.B - 1, node.Own + above);
            Visit(node.Right, node.B + 1, max, beyond);
            if (!isLeftLikelier)
                Visit(node.Left, min, node.B - 1, node.Own + above);
        }

        void Consider(int threshold, Tally above)
        {
            var cut = new Cut(threshold, above);
            var (lower, higher) = threshold < best.Threshold ? (cut, best) : (best, cut);
            best = Better(lower, higher, Int128.Sign(stakes.Score(lower.Above - higher.Above)), breakEven);
        }
    }
}
