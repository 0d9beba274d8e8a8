namespace Cutpoint.Core.Judging;

/// <summary>What the unknown outcomes allow of a total, and the squares of how far chance reaches beyond each end.</summary>
internal readonly record struct Bounds(double Least, double Most, double SquareBelow = 0, double SquareAbove = 0)
{
    public Bounds Times(int sign) => sign > 0 ? this : new(-Most, -Least, SquareAbove, SquareBelow);
}

/// <summary>The cases without an outcome on which two rules differ, with the sums of their stakes by which rule acted.</summary>
internal readonly record struct Unknowns(double Cases, Payoffs Ours, Payoffs Theirs)
{
    public static Unknowns operator +(Unknowns a, Unknowns b) =>
        new(a.Cases + b.Cases, a.Ours + b.Ours, a.Theirs + b.Theirs);

    /// <param name="weight">Negative if the other rule acted.</param>
    public static Unknowns Of(double weight, Payoffs stakes) =>
        new(Math.Abs(weight), Math.Max(0, weight) * stakes, Math.Max(0, -weight) * stakes);

    public Bounds Bounds(Payoffs factors)
    {
        var (ours, theirs) = (factors * Ours, factors * Theirs);
        return new Bounds(-ours.Loss - theirs.Gain, ours.Gain + theirs.Loss);
    }
}
