namespace Cutpoint.Core.Counting;

/// <summary>How many outcomes were 0 and how many 1. Negative numbers take outcomes back.</summary>
public readonly record struct Tally(int Negatives, int Positives)
{
    public long Count => (long)Negatives + Positives;

    public static Tally Of(bool y) => new(y ? 0 : 1, y ? 1 : 0);

    internal int CountOf(bool y) => y ? Positives : Negatives;

    public static Tally operator +(Tally a, Tally b) =>
        checked(new(a.Negatives + b.Negatives, a.Positives + b.Positives));

    public static Tally operator -(Tally a, Tally b) => new(a.Negatives - b.Negatives, a.Positives - b.Positives);
}

/// <summary>The outcomes at one value of b, in millionths.</summary>
public readonly record struct Cell(int B, Tally Tally);
