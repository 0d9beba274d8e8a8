namespace Cutpoint.Core.Simulating;

/// <summary>Made-up delays in which bad news comes first, as in a clinic or at a lender.</summary>
public sealed class SimulatedDelays(int horizonDays, long seed)
{
    private readonly SeededRandom random = new(seed, stream: -2);

    /// <summary>
    /// In days. Half of the outcomes of 0 come in the first quarter of the horizon, and all of 1 in its last.
    /// </summary>
    public int Next(bool y)
    {
        var draw = random.NextDouble();
        return (int)(horizonDays * (y ? 1 - (draw / 4) : draw * draw));
    }
}
