namespace Cutpoint.Core;

/// <summary>A time in which the advice is shown for one share of the subjects. Only cases of one stretch are compared.</summary>
/// <param name="Number">How often the share had been changed by then.</param>
/// <param name="ShowShare">In millionths.</param>
internal readonly record struct Stretch(int Number, int ShowShare)
{
    public static Stretch First { get; } = new(Number: 0, Millionths.One);

    public bool ShowsAll => ShowShare == Millionths.One;

    public bool IsRandomised => ShowShare is > 0 and < Millionths.One;

    /// <param name="showShare">Null if it is to stay.</param>
    public Stretch With(double? showShare) =>
        Millionths.FromProbability(showShare, "showShare") is { } share && share != ShowShare
            ? new(Number + 1, share)
            : this;
}
