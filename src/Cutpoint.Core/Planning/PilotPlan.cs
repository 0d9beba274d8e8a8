using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Judging;
using Cutpoint.Core.Numerics;
using Cutpoint.Core.Sampling;
using MathNet.Numerics.Distributions;

namespace Cutpoint.Core.Planning;

/// <summary>
/// The first step from cases that have no h: a pilot that asks in the half that is nearest to the model's best threshold.
/// </summary>
/// <param name="Threshold">The model's best, for the cases that are not asked about.</param>
/// <param name="Share">Of the cases, in the band.</param>
/// <param name="AnswersNeeded">
/// About how many with an outcome would show that asking helps, if people know as much beyond the model as the plan
/// assumes. No such file can show that they do. Null if answers could change no decision.
/// </param>
/// <param name="CasesNeeded">For so many answers, if everyone who is asked gives one.</param>
public sealed record PilotPlan(
    double Threshold,
    IReadOnlyList<double> AskBetween,
    double Share,
    long? AnswersNeeded,
    long? CasesNeeded
)
{
    /// <summary>The AUC that people are assumed to have among cases with the same b.</summary>
    internal const double AssumedAuc = 0.7;

    /// <summary>A rule that is learning from those same answers needs about so many times the cases of the best one.</summary>
    private const double CostOfLearning = 2;

    private const int Tenths = 5;

    /// <param name="sample">It must have a scored case.</param>
    /// <param name="threshold">That which the pilot would start with.</param>
    internal static PilotPlan Of(Sample sample, double threshold)
    {
        var bands = new AskingBands(sample);
        var (utility, share) = (sample.Settings.Utility, bands.ShareIn(Tenths));
        var (gains, squares) = (0.0, 0.0);
        foreach (var each in sample.ScoredCases.Where(each => bands.RingOf(each.Case) < Tenths))
        {
            var chance = PortableMath.Logistic(
                PortableMath.LogOdds(bands.ModelAlone.ChanceOf(level: 0, each.Case.B)!.Value)
            );
            var (gain, square) = WorthOfAnswer(chance, Payoffs.Of(each.Case.Stakes.Or(utility)));
            (gains, squares) = (gains + gain, squares + square);
        }
        // The usual sample size for a paired difference, at which half of all pilots reach a verdict.
        var cases = CostOfLearning * sample.DesignEffect * sample.Scored * squares * Math.Pow(Estimate.Z95 / gains, 2);
        var isPossible = cases < int.MaxValue;
        return new PilotPlan(
            threshold,
            bands.Between(Tenths),
            share,
            AnswersNeeded: isPossible ? Figures.RoundedUp(share * cases) : null,
            CasesNeeded: isPossible ? Figures.RoundedUp(cases) : null
        );
    }

    /// <summary>
    /// The mean and the mean square of what an answer adds to a case. By the binormal model, its log-likelihood ratio is
    /// normal, with the variance d² and the mean ±d² / 2.
    /// </summary>
    private static (double Gain, double Square) WorthOfAnswer(double chance, Payoffs stakes)
    {
        var d = Math.Sqrt(2) * Normal.InvCDF(0, 1, AssumedAuc);
        var lead = Math.Log(chance * stakes.Gain / ((1 - chance) * stakes.Loss));
        var toward = lead > 0 ? -1 : 1;
        // The chances that the outcome is 1, or 0, and that the answer turns the decision.
        var ofOne = chance * Normal.CDF(0, 1, toward * ((lead / d) + (d / 2)));
        var ofZero = (1 - chance) * Normal.CDF(0, 1, toward * ((lead / d) - (d / 2)));
        return (
            toward * ((ofOne * stakes.Gain) - (ofZero * stakes.Loss)),
            (ofOne * stakes.Gain * stakes.Gain) + (ofZero * stakes.Loss * stakes.Loss)
        );
    }
}
