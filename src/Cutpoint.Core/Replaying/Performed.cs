namespace Cutpoint.Core.Replaying;

/// <summary>What one player did over its runs.</summary>
internal sealed class Performed(string name, int cases, int runs)
{
    private readonly Lock adding = new();

    // Whole numbers, so that the order in which the runs end cannot matter.
    private readonly ushort[] timesActedOn = new ushort[cases];

    public string Name { get; } = name;

    /// <summary>The learner that it is a way of running, if it has a name of its own.</summary>
    public string Learner { get; init; } = name;

    /// <summary>Each run's regret at each checkpoint.</summary>
    public double[][] Regrets { get; } = new double[runs][];

    /// <summary>The share of the runs that acted on the case at this place in the file.</summary>
    public double ActedOn(int place) => (double)timesActedOn[place] / runs;

    /// <param name="decisions">In the order of the file.</param>
    public void Add(int run, double[] regrets, ReadOnlySpan<bool> decisions)
    {
        Regrets[run] = regrets;
        lock (adding)
        {
            for (var place = 0; place < decisions.Length; place++)
                timesActedOn[place] += (ushort)(decisions[place] ? 1 : 0);
        }
    }
}
