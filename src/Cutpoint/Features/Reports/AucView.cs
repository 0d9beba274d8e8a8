using Cutpoint.Core.Counting;
using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Sampling;

namespace Cutpoint.Features.Reports;

/// <summary>An area under the ROC curve, with its 95% interval.</summary>
public sealed record AucEstimate(double Value, double Low, double High)
{
    internal static AucEstimate? Of(Estimate? auc) => auc is null ? null : new(auc.Mean, auc.Low, auc.High);

    internal string Text() => $"{Value:0.00} (95% interval {Low:0.00} to {High:0.00})";
}

/// <summary>How well each confidence ranks the cases. Each is null until both outcomes have occurred.</summary>
/// <param name="Person">By the person's probability if every case has one, and otherwise by the order of the levels.</param>
public sealed record AucView(AucEstimate? Model, AucEstimate? Person)
{
    internal static AucView Of(Sample sample)
    {
        AucEstimate? Ranked(IEnumerable<Tally> rising) => AucEstimate.Of(Auc.Of([.. rising], sample.DesignEffect));

        var byLevel = sample.Evidence.ByLevel.Select(cells =>
            cells.Aggregate(default(Tally), (sum, cell) => sum + cell.Tally)
        );
        return new(
            Ranked(sample.Evidence.Pooled.Select(cell => cell.Tally)),
            Ranked(sample.ByH?.Select(cell => cell.Tally) ?? byLevel)
        );
    }

    internal string Sentence() =>
        Model is null || Person is null
            ? "There is no AUC until both outcomes have occurred."
            : $"The AUC of the model is {Model.Text()}, and that of the person is {Person.Text()}.";
}
