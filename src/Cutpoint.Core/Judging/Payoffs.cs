namespace Cutpoint.Core.Judging;

/// <summary>A gain and a loss for figures that need not be exact: a case's stakes, a sum of them, or a factor for each.</summary>
internal readonly record struct Payoffs(double Gain, double Loss)
{
    public static Payoffs One { get; } = new(1, 1);

    public static Payoffs operator +(Payoffs a, Payoffs b) => new(a.Gain + b.Gain, a.Loss + b.Loss);

    public static Payoffs operator *(Payoffs a, Payoffs b) => new(a.Gain * b.Gain, a.Loss * b.Loss);

    public static Payoffs operator *(double factor, Payoffs a) => new(factor * a.Gain, factor * a.Loss);

    public static Payoffs Of(Stakes stakes) => new(Amount.ToDouble(stakes.Gain), Amount.ToDouble(stakes.Loss));

    public double WorthOfActing(double p) => (Gain * p) - (Loss * (1 - p));
}
