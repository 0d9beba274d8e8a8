namespace Cutpoint.Core.Learning;

/// <summary>How one level decides: 1 when b is strictly above the threshold, both in millionths.</summary>
public readonly record struct Rule(int Threshold)
{
    public bool Accepts(int b) => b > Threshold;
}
