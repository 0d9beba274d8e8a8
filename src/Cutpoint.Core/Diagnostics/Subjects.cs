using System.Runtime.InteropServices;

namespace Cutpoint.Core.Diagnostics;

/// <summary>
/// Kish's design effect for rows that come in clusters, such as the scores of one patient. It takes a subject's rows
/// to be fully correlated, so an interval that is widened by it errs on the wide side.
/// <code>
/// design effect = Σ rows² / Σ rows over the subjects: of all rows or of one outcome's, whichever is largest
/// </code>
/// </summary>
internal sealed class Subjects
{
    /// <summary>The key of a case that is its own subject.</summary>
    public const long None = 0;

    private const int Kinds = 3;

    private readonly Dictionary<long, Rows> rowsOf = [];
    private readonly double[] rows = new double[Kinds];
    private readonly double[] squares = new double[Kinds];
    private long alone;
    private int added;
    private int[] clusters = [];

    /// <summary>Null if no case names its subject.</summary>
    public long? Count => rowsOf.Count == 0 ? null : rowsOf.Count + alone;

    public double DesignEffect =>
        Enumerable.Range(0, Kinds).Max(kind => rows[kind] == 0 ? 1 : squares[kind] / rows[kind]);

    /// <summary>
    /// For each row in the order of adding, a small number for its subject. It is <see cref="None"/> where that has no
    /// other row, as it is for the rows beyond the end.
    /// </summary>
    public int[] Clusters => clusters;

    public void Add(long subject, bool? y, double weight = 1)
    {
        var place = added++;
        Rows own = default;
        var isKnown = false;
        ref var had = ref subject == None
            ? ref own
            : ref CollectionsMarshal.GetValueRefOrAddDefault(rowsOf, subject, out isKnown);
        alone += subject == None ? 1 : 0;
        if (isKnown)
            Join(had.First, place);
        else
            had.First = place;
        Grow(0, ref had.All, weight);
        Grow(1, ref had.Zeros, y is false ? weight : 0);
        Grow(2, ref had.Ones, y is true ? weight : 0);
    }

    private void Grow(int kind, ref double had, double more)
    {
        rows[kind] += more;
        squares[kind] += more * ((2.0 * had) + more);
        had += more;
    }

    private void Join(int first, int later)
    {
        if (later >= clusters.Length)
            Array.Resize(ref clusters, 2 * later);
        clusters[first] = clusters[later] = first + 1;
    }

    /// <summary>One subject's weights, and the place of its first row.</summary>
    private struct Rows
    {
        public double All;
        public double Zeros;
        public double Ones;
        public int First;
    }
}
