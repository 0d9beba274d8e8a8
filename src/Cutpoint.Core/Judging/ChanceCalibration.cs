using Cutpoint.Core.Counting;
using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Watching;
using static System.FormattableString;

namespace Cutpoint.Core.Judging;

/// <summary>How well the learned chance matches the outcomes of cases that it had not learned from.</summary>
/// <param name="CrossValidated">False if the chances are those given when the cases were decided.</param>
/// <param name="Model">Of b, on the same cases.</param>
public sealed record ChanceCalibration(long Cases, bool CrossValidated, Calibration Learned, Calibration Model)
{
    internal string Sentence()
    {
        var how = CrossValidated ? "by five-fold cross-validation" : "as it was given when they were decided";
        var slopes = (Learned.Slope, Model.Slope) is ({ } ours, { } theirs)
            ? Invariant(
                $" Its calibration slope is {ours.Mean:0.00} (95% interval {ours.Low:0.00} to {ours.High:0.00}), against the model's {theirs.Mean:0.00}."
            )
            : "";
        return Invariant($"The learned chance was scored on {Cases:N0} cases that it had not learned from, {how}. ")
            + Invariant(
                $"Its Brier score is {Learned.BrierScore:0.0000}, against the model's {Model.BrierScore:0.0000}; lower is better."
            )
            + slopes;
    }
}

/// <summary>Builds a <see cref="ChanceCalibration"/> without holding the cases.</summary>
internal sealed class ChanceMeter(bool isCrossValidated)
{
    private readonly CountBatch byChance = new();
    private readonly CountBatch byB = new();

    public long Cases { get; private set; }

    public void Add(int chance, int b, Tally outcomes)
    {
        Cases += outcomes.Count;
        byChance.Add(level: 0, Inputs.Rounded(chance), outcomes);
        byB.Add(level: 0, Inputs.Rounded(b), outcomes);
    }

    /// <summary>Null without cases.</summary>
    public ChanceCalibration? Result(double designEffect)
    {
        Calibration Of(CountBatch outcomes) => Calibration.Of(Evidence.Of(Levels.Default, outcomes).With(designEffect));
        return Cases == 0 ? null : new ChanceCalibration(Cases, isCrossValidated, Of(byChance), Of(byB));
    }
}
