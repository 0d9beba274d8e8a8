using System.Runtime.CompilerServices;

namespace Cutpoint.Core.Counting;

/// <summary>
/// One level's outcomes by b, in an AVL tree whose nodes each keep their subtree's total and best cut.
/// An outcome costs O(log n) in the distinct values of b, and the best threshold is read at the root. Not thread-safe.
/// </summary>
public sealed partial class CountTree
{
    // Index 0 is the empty subtree. A node takes 44 bytes, and the array grows by half: at most 66 bytes a value.
    private const int Empty = 0;

    private Node[] nodes;
    private int used = 1;
    private int root;
    private Utility utility;
    private Tally aboveBreakEven;
    private int values;

    // Nodes below this index are shared with frozen copies, so an outcome copies its path in place of changing it.
    private int shared;
    private CountTree? frozen;

    /// <summary>Builds the tree in O(n) from cells in rising order of b.</summary>
    internal CountTree(Utility utility, ReadOnlySpan<Cell> cells)
    {
        this.utility = utility;
        nodes = new Node[cells.Length + 1];
        root = Build(cells);
        values = cells.Length;
        aboveBreakEven = Above(utility.BreakEven);
    }

    public Tally Total => nodes[root].Total;

    /// <summary>
    /// The threshold with the highest utility on these outcomes. Among equals it is the one nearest the break-even, and
    /// of two equally near the higher. Utility is constant between seen values, so that is the break-even itself, a
    /// seen b, or a millionth below one.
    /// </summary>
    public Cut Best =>
        root == Empty || utility.Sign(nodes[root].Best.Above - aboveBreakEven) <= 0
            ? new Cut(utility.BreakEven, aboveBreakEven)
            : nodes[root].Best;

    internal void Add(int b, Tally change)
    {
        frozen = null;
        if (used + nodes[root].Height >= nodes.Length)
            Reallocate();
        root = Insert(root, b, change);
        if (b > utility.BreakEven)
            aboveBreakEven += change;
    }

    /// <summary>Finds every best cut again for another utility, in O(n).</summary>
    internal void Reweigh(Utility newUtility)
    {
        frozen = null;
        if (shared > 0)
            Reallocate();
        utility = newUtility;
        RefreshAll(root);
        aboveBreakEven = Above(utility.BreakEven);
    }

    /// <summary>A copy in O(1) that later outcomes leave as it is. Threads can share it.</summary>
    internal CountTree Freeze()
    {
        shared = used;
        return frozen ??= (CountTree)MemberwiseClone();
    }

    /// <summary>Moves to an array of its own, with room to spare and without the nodes that it has replaced.</summary>
    private void Reallocate()
    {
        var old = nodes;
        int Copy(int from)
        {
            if (from == Empty)
                return Empty;
            var index = used++;
            nodes[index] = old[from] with { Left = Copy(old[from].Left), Right = Copy(old[from].Right) };
            return index;
        }

        nodes = new Node[values + (values / 2) + (2 * old[root].Height) + 2];
        (used, shared) = (1, 0);
        root = Copy(root);
    }

    /// <param name="sign">Of the lower cut's advantage.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Cut Better(Cut lower, Cut higher, int sign, int breakEven)
    {
        var lowerIsNearer = lower.Threshold + higher.Threshold > 2 * breakEven;
        return sign > 0 || (sign == 0 && lowerIsNearer) ? lower : higher;
    }

    private int Build(ReadOnlySpan<Cell> cells)
    {
        if (cells.IsEmpty)
            return Empty;

        var middle = cells.Length / 2;
        var index = used++;
        nodes[index] = new Node
        {
            B = cells[middle].B,
            Own = cells[middle].Tally,
            Left = Build(cells[..middle]),
            Right = Build(cells[(middle + 1)..]),
        };
        return Refresh(index);
    }

    private int Insert(int index, int b, Tally change)
    {
        if (index == Empty)
        {
            index = used++;
            nodes[index].B = b;
            values++;
        }
        else if (index < shared)
        {
            nodes[used] = nodes[index];
            index = used++;
        }

        ref var node = ref nodes[index];
        if (b == node.B)
        {
            node.Own += change;
            return Refresh(index);
        }

        // The sibling is read on the way down, so that its cache miss overlaps those of the descent instead of
        // following them.
        ref var child = ref b < node.B ? ref node.Left : ref node.Right;
        var siblingHeight = nodes[node.Left ^ node.Right ^ child].Height;
        var valuesBefore = values;
        child = Insert(child, b, change);
        if (values == valuesBefore && TryKeepBest(ref node, b, change))
            return index;
        return nodes[child].Height > siblingHeight + 1 ? Rebalance(index) : Refresh(index);
    }

    /// <summary>Most outcomes bear out the best cut, which then stays the best unless they bring a new value of b.</summary>
    private bool TryKeepBest(ref Node node, int b, Tally change)
    {
        var isAbove = b > node.Best.Threshold;
        if (utility.Sign(change) != (isAbove ? 1 : -1))
            return false;

        node.Total += change;
        if (isAbove)
            node.Best = node.Best with { Above = node.Best.Above + change };
        return true;
    }

    private int Rebalance(int index)
    {
        ref var node = ref nodes[index];
        if (Lean(index) > 0)
        {
            if (Lean(node.Right) < 0)
                node.Right = RotateRight(node.Right);
            return RotateLeft(index);
        }

        if (Lean(node.Left) > 0)
            node.Left = RotateLeft(node.Left);
        return RotateRight(index);
    }

    private int Lean(int index) => nodes[nodes[index].Right].Height - nodes[nodes[index].Left].Height;

    private int RotateLeft(int index)
    {
        var top = nodes[index].Right;
        nodes[index].Right = nodes[top].Left;
        nodes[top].Left = Refresh(index);
        return Refresh(top);
    }

    private int RotateRight(int index)
    {
        var top = nodes[index].Left;
        nodes[index].Left = nodes[top].Right;
        nodes[top].Right = Refresh(index);
        return Refresh(top);
    }

    private void RefreshAll(int index)
    {
        if (index == Empty)
            return;
        RefreshAll(nodes[index].Left);
        RefreshAll(nodes[index].Right);
        Refresh(index);
    }

    private int Refresh(int index)
    {
        ref var node = ref nodes[index];
        ref var left = ref nodes[node.Left];
        ref var right = ref nodes[node.Right];
        var fromHereUp = node.Own + right.Total;

        var best = Better(new Cut(node.B - 1, fromHereUp), new Cut(node.B, right.Total));
        if (node.Left != Empty)
            best = Better(new Cut(left.Best.Threshold, left.Best.Above + fromHereUp), best);
        if (node.Right != Empty)
            best = Better(best, right.Best);

        node.Best = best;
        node.Total = left.Total + fromHereUp;
        node.Height = Math.Max(left.Height, right.Height) + 1;
        return index;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Cut Better(Cut lower, Cut higher) =>
        Better(lower, higher, utility.Sign(lower.Above - higher.Above), utility.BreakEven);

    private struct Node
    {
        public int B;
        public int Left;
        public int Right;
        public Tally Own;
        public Tally Total;
        public int Height;

        /// <summary>
        /// The best cut at or just below a value of this subtree, counting this subtree's outcomes only.
        /// </summary>
        public Cut Best;
    }
}

/// <summary>A threshold in millionths, and the outcomes with b strictly above it.</summary>
public readonly record struct Cut(int Threshold, Tally Above);
