using System.Text.Json.Serialization;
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
/// <param name="Person">Of the cases that have an h: by the person's probability if that is always one, and otherwise by the order of the levels.</param>
public sealed record AucView(AucEstimate? Model, AucEstimate? Person)
{
    /// <summary>Some cases have no h, so the two are not of the same cases. Left out otherwise.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool PersonIsOfSome { get; init; }

    internal static AucView Of(Sample sample)
    {
        AucEstimate? Ranked(IReadOnlyList<Tally> rising) => AucEstimate.Of(Auc.Of(rising, sample.DesignEffect));

        return new(Ranked(sample.Evidence.RankedByB), Ranked(sample.RankedByH))
        {
            PersonIsOfSome = sample.Evidence.WithoutH is not [],
        };
    }

    internal string Sentence() =>
        Model is null ? "There is no AUC until both outcomes have occurred."
        : Person is null ? $"The AUC of the model is {Model.Text()}."
        : PersonIsOfSome
            ? $"The AUC of the model is {Model.Text()}. That of the person is {Person.Text()}, only on the cases with an answer, which may be the harder ones."
        : $"The AUC of the model is {Model.Text()}, and that of the person is {Person.Text()}.";
}
