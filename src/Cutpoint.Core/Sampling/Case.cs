using Cutpoint.Core.Timing;

namespace Cutpoint.Core.Sampling;

/// <summary>The numbers that a table of groups gave to up to eight values, of 16 bits each.</summary>
internal readonly record struct GroupKeys(UInt128 Packed);

/// <summary>
/// One case, from a file or from the record. Probabilities are in millionths, and times are <see cref="Moment"/>s. It
/// holds no reference, so that many can be written to a file as they are.
/// </summary>
internal readonly record struct Case
{
    /// <summary>Unless <see cref="IsDated"/>, only the time at which it was read or stored.</summary>
    public long DecidedAt { get; init; }

    /// <summary>When the outcome became known, if anyone said. Without an outcome, the last contact with a lost case.</summary>
    public long? OutcomeAt { get; init; }

    /// <summary>The same for the cases of one patient or borrower; 0 if it is its own subject.</summary>
    public long Subject { get; init; }

    public GroupKeys Groups { get; init; }

    public Stakes Stakes { get; init; }

    /// <summary>The <see cref="Amount"/> that deciding 1 really brought, over deciding 0. Only beside an outcome.</summary>
    public long? Value { get; init; }

    public int Level { get; init; }

    /// <summary>The person's probability, where they gave one in place of a level.</summary>
    public int? H { get; init; }

    public int B { get; init; }

    /// <summary>The chance that it had of a decision of 1.</summary>
    public int Probability { get; init; }

    /// <summary>The chance of y = 1 that had been learned when it was decided.</summary>
    public int? Chance { get; init; }

    /// <summary>What Cutpoint advised; null for a case from a file.</summary>
    public bool? Decision { get; init; }

    /// <summary>What the person did, if that was reported.</summary>
    public bool? Action { get; init; }

    /// <summary>The reported outcome, never an assumed one.</summary>
    public bool? Y { get; init; }

    public bool IsDated { get; init; }

    /// <summary>The person gave h through a link, before it showed b.</summary>
    public bool IsBlind { get; init; }

    /// <summary>The true probability of the outcome 1, which a study can know.</summary>
    public double? P { get; init; }

    /// <summary>With <see cref="Assisted"/>, a study's record of the person's decision before and after seeing b.</summary>
    public bool? Human { get; init; }

    public bool? Assisted { get; init; }

    /// <summary>The deployment's band said not to ask the person.</summary>
    public bool IsUnasked { get; init; }

    /// <summary>The score and the advice were kept from the person.</summary>
    public bool IsWithheld { get; init; }

    /// <summary>Whose score b is: how often the deployment's model had been switched by then.</summary>
    public int Model { get; init; }

    /// <summary>Only of a case whose arm was drawn.</summary>
    public Stretch Stretch { get; init; }

    /// <summary>Advice that nobody saw led to no action, so for what was done it counts as 0.</summary>
    public bool? ShownDecision => IsWithheld ? false : Decision;

    public int Day => Moment.DayOf(DecidedAt);

    /// <summary>The person gave a level or a probability.</summary>
    public bool HasH => Level != Levels.WithoutH;

    /// <summary>As it would be had the person not answered.</summary>
    public Case WithoutH() => this with { Level = Levels.WithoutH, H = null };

    /// <summary>As a learner counts it.</summary>
    public DatedCase ToDated() => DatedCase.Stored(DecidedAt, Level, B, ShownDecision, Action, Y, OutcomeAt);
}
