using System.Runtime.InteropServices;
using Cutpoint.Core.Counting;
using Cutpoint.Core.Diagnostics;

namespace Cutpoint.Core.Replaying;

/// <summary>A past case with a known outcome. B is in millionths.</summary>
/// <param name="P">The true probability that y = 1 where it is known, and otherwise y itself.</param>
/// <param name="Human">The person's decision before seeing b.</param>
/// <param name="Assisted">The person's decision after seeing b.</param>
public readonly record struct PastCase(double P, int B, byte Level, bool Y, bool Human = false, bool Assisted = false);

/// <summary>Past cases in the order of their file.</summary>
public sealed record Dataset(Levels Levels, List<PastCase> Cases, bool HasHuman = false, bool HasAssisted = false)
{
    /// <summary>The cases summed by level and b.</summary>
    public Evidence Summarise()
    {
        var sums = Enumerable.Range(0, Levels.Count).Select(_ => new Dictionary<int, Observed>()).ToArray();
        foreach (var past in Cases)
        {
            ref var sum = ref CollectionsMarshal.GetValueRefOrAddDefault(sums[past.Level], past.B, out _);
            sum = new Observed(past.B, sum.Tally + Tally.Of(past.Y), sum.Expected + past.P);
        }

        return new Evidence(Levels, [.. sums.Select(level => level.Values.OrderBy(cell => cell.B).ToArray())]);
    }
}
