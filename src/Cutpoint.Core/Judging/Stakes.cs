namespace Cutpoint.Core.Judging;

/// <summary>A <see cref="Utility"/>'s gain and loss, for figures that need not be exact.</summary>
internal readonly record struct Stakes(double Gain, double Loss)
{
    /// <summary>What every verdict says of its own figures.</summary>
    public const string AreEqual = "This assumes equal stakes for all cases.";

    public static Stakes Of(Utility utility) => new((double)utility.Gain, (double)utility.Loss);

    public double WorthOfActing(double p) => (Gain * p) - (Loss * (1 - p));
}
