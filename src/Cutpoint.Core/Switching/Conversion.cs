using Cutpoint.Core.Numerics;

namespace Cutpoint.Core.Switching;

/// <summary>
/// Puts an older model's score on a newer one's scale, so that a case which was not scored again can still teach.
/// <code>
/// newer log-odds = shift + slope × older log-odds
/// </code>
/// </summary>
internal sealed record Conversion(double Shift, double Slope)
{
    public static Conversion None { get; } = new(Shift: 0, Slope: 1);

    /// <summary>In millionths.</summary>
    public int Apply(int b) =>
        this == None
            ? b
            : (int)Math.Round(Millionths.One * PortableMath.Logistic(Shift + (Slope * PortableMath.LogOdds(b))));

    /// <summary>How far apart the two put a score near this one, in log-odds.</summary>
    public double DistanceTo(Conversion other, int b) =>
        Math.Abs(Shift - other.Shift + ((Slope - other.Slope) * PortableMath.LogOdds(b)))
        + Math.Abs(Slope - other.Slope);
}
