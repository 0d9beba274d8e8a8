namespace Cutpoint.Core.Judging;

/// <summary>
/// The utility per case that one way of deciding earned above another, over all the cases, with or without an outcome.
/// </summary>
/// <param name="Mean">Null if the unknown outcomes matter more than chance does, so that only low and high can be given.</param>
/// <param name="Low">With high, a 95% interval that holds whatever the unknown outcomes are.</param>
/// <param name="Differing">The cases on which the two differ. Only these count.</param>
/// <param name="Estimated">Those of them that were refused, and are estimated from explored cases like them.</param>
/// <param name="Unknown">Those of them with neither an outcome nor an estimate.</param>
public sealed record Gain(
    long Cases,
    double? Mean,
    double Low,
    double High,
    long Differing,
    long Estimated,
    long Unknown
);

/// <summary>
/// Estimates a <see cref="Gain"/>, also where refused cases have no outcome. A sign is 1 where only the first rule acts,
/// -1 where only the second does, and otherwise 0.
/// </summary>
public sealed class GainMeter(Utility utility)
{
    private readonly Scorer scorer = new(utility);

    public static int SignOf(bool one, bool other) => (one ? 1 : 0) - (other ? 1 : 0);

    public void Add(int sign, bool? y) => scorer.Add(sign > 0, sign < 0, CaseWith(y));

    /// <summary>In place of <see cref="Add(int, bool?)"/>, for a case that could have been explored and was not.</summary>
    /// <param name="chance">Of exploring it, in millionths.</param>
    public void AddRefused(int sign, int chance, bool? y) => scorer.AddRefused(sign > 0, sign < 0, chance, CaseWith(y));

    /// <summary>
    /// Beside <see cref="Add(int, bool?)"/>, for an explored case, which stands for those like it that were refused.
    /// </summary>
    /// <param name="sign">As it would be had the case been refused.</param>
    public void AddSample(int sign, int chance, bool? y) => scorer.AddExplored(sign, chance, CaseWith(y));

    /// <summary>Null without cases.</summary>
    public Gain? Result() => scorer.Gain(designEffect: 1);

    private static Observation CaseWith(bool? y) => Observation.Of(y, weight: 1, Diagnostics.Subjects.None);
}
