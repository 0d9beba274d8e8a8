namespace Cutpoint.Core;

/// <summary>SplitMix64. System.Random does not promise the same numbers for a seed in every version of .NET.</summary>
public sealed class SeededRandom(long seed, long stream = 0)
{
    private const ulong Step = 0x9E3779B97F4A7C15;

    private ulong state = Mix(Mix((ulong)seed + Step) + (ulong)stream);

    /// <summary>Uniform from 0 up to, but not including, 1.</summary>
    public double NextDouble() => (Mix(state += Step) >> 11) / (double)(1UL << 53);

    /// <summary>Uniform from 0 up to, but not including, the bound.</summary>
    public int Next(int bound) => (int)Math.BigMul(Mix(state += Step), (ulong)bound, out _);

    private static ulong Mix(ulong bits)
    {
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }
}
