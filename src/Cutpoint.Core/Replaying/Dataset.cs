using Cutpoint.Core.Counting;
using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Judging;
using Cutpoint.Core.Learning;
using Cutpoint.Core.Sampling;

namespace Cutpoint.Core.Replaying;

/// <summary>A past case with a known outcome. B is in millionths.</summary>
/// <param name="P">The true probability that y = 1 where it is known, and otherwise y itself.</param>
/// <param name="Human">The person's decision before seeing b.</param>
/// <param name="Assisted">The person's decision after seeing b.</param>
public readonly record struct PastCase(double P, int B, byte Level, bool Y, bool Human = false, bool Assisted = false)
{
    /// <summary>The person's probability in millionths, if they gave one in place of a level.</summary>
    public int? H { get; init; }

    internal Stakes Stakes => Amounts?.Stakes ?? default;

    /// <summary>As in <see cref="Case.Value"/>.</summary>
    internal long? Value => Amounts?.Value;

    /// <summary>A replay holds several copies of each case, and they share these.</summary>
    private OwnAmounts? Amounts { get; init; }

    internal PastCase At(Stakes stakes, long? value) =>
        this with
        {
            Amounts = stakes.AreGiven || value is not null ? new OwnAmounts(stakes, value) : null,
        };

    private sealed record OwnAmounts(Stakes Stakes, long? Value);
}

/// <summary>Past cases in the order of their file.</summary>
public sealed record Dataset(Levels Levels, List<PastCase> Cases, bool HasHuman = false, bool HasAssisted = false)
{
    /// <summary>The groups of each case, kept apart so that no strategy can see them; null if there are none.</summary>
    public IReadOnlyList<IReadOnlyList<GroupValue>>? Groups { get; init; }

    /// <summary>The key of each case's subject; null if every case is its own.</summary>
    internal IReadOnlyList<long>? SubjectKeys { get; init; }

    /// <summary>The weight of each case, as in <see cref="SampledCase"/>; null if none was lost.</summary>
    internal IReadOnlyList<double>? Weights { get; init; }

    /// <summary>Some case has an h.</summary>
    internal bool HasH => Cases.Exists(past => past.Level != Levels.WithoutH);

    /// <summary>Every h is a number.</summary>
    internal bool HasNumericH => Cases.TrueForAll(past => past.H is not null || past.Level == Levels.WithoutH);

    /// <summary>The decision curve of the cases, with this learner in it.</summary>
    public DecisionCurve? CurveOf(LearnerKind learner, Utility utility, long seed)
    {
        var meter = new CurveMeter(Levels, utility, seed);
        foreach (var past in Cases)
            meter.Add(past.Level, past.H, past.B, past.Y, past.P);
        return meter.Result(learner);
    }

    /// <summary>The cases summed by level and b.</summary>
    public Evidence Summarise() =>
        Evidence.Of(Levels, Cases.Select(past => ((int)past.Level, new Observed(past.B, Tally.Of(past.Y), past.P))));

    /// <summary>Null if no case has stakes or a value.</summary>
    internal StakesSummary? SummariseStakes()
    {
        var meter = new StakesMeter();
        foreach (var past in Cases)
            meter.Add(past.Stakes, past.Value is not null);
        return meter.Result;
    }

    internal long SubjectOf(int index) => SubjectKeys?[index] ?? Subjects.None;

    internal Observation ObservationOf(int index, double p) =>
        Weights?[index] is 0
            ? new(P: null, Weight: 0, SubjectOf(index))
            : new Observation(p, Weights?[index] ?? 1, SubjectOf(index)).At(Cases[index].Stakes, Cases[index].Value);
}
