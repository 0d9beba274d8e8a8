using Cutpoint.Core;

namespace Cutpoint.Features.Decisions;

/// <summary>
/// A person's confidence: the name of a level, or a number. With edges the number is a probability; without, it names a
/// level.
/// </summary>
internal sealed record Confidence(string? Name, double Number)
{
    public static Confidence Named(string level) => new(level, Number: 0);

    public static Confidence Of(double number) => new(Name: null, number);

    /// <summary>The level, and in millionths the probability if it was given as one.</summary>
    public (int Level, int? Probability) In(Levels levels) =>
        Name is not null
            ? (levels.OfName(Name), null)
            : (levels.OfNumber(Number), levels.Edges.Count > 0 ? Millionths.FromProbability(Number, "h") : null);
}
