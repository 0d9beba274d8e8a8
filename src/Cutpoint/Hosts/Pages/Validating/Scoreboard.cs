using Cutpoint.Core.Judging;
using Cutpoint.Core.Replaying;
using Cutpoint.Features.Backtests;
using Cutpoint.Hosts.Pages.Wording;

namespace Cutpoint.Hosts.Pages.Validating;

/// <summary>Several ways of deciding, scored on the same cases.</summary>
/// <param name="Basis">What was scored on which cases, in a few words.</param>
/// <param name="Chosen">The way that the report is about.</param>
/// <param name="Fixed">Set if the rules were held fixed. The baselines that learn are then the best in hindsight.</param>
public sealed record Scoreboard(
    string Title,
    string Basis,
    IReadOnlyList<Standing> Standings,
    string? Chosen,
    Evaluation? Fixed = null
)
{
    public Standing? Ours => Standings.FirstOrDefault(standing => standing.Rule == Chosen);

    public Standing? Model => Standings.FirstOrDefault(standing => standing.Rule == SimpleRules.Model);

    /// <summary>Where a gain has only bounds, by their middle.</summary>
    public Standing? BestAlternative =>
        Standings
            .Where(standing => SimpleRules.Alternatives.Contains(standing.Rule))
            .MaxBy(standing =>
                standing.AgainstModel.Mean ?? ((standing.AgainstModel.Low + standing.AgainstModel.High) / 2)
            );

    /// <summary>The rows that a reader needs first. In money, acting on all is one of them.</summary>
    public Scoreboard Leading =>
        this with
        {
            Standings = [.. new[] { Ours, Model, BestAlternative, AllInMoney }.OfType<Standing>().Distinct()],
        };

    private Standing? AllInMoney =>
        Standings.FirstOrDefault(standing => standing is { Rule: SimpleRules.All, Earned: not null });

    internal static Scoreboard Of(BacktestReport report, LearnerResult? chosen)
    {
        var standings =
            from result in report.Learners
            let gain = result.AgainstModel
            orderby gain.Mean descending
            select new Standing(
                result.Learner,
                new Gain(report.Rows, gain.Mean, gain.Low, gain.High, Differing: 0, Estimated: 0, Unknown: 0),
                result.Confusion,
                result.Rates
            )
            {
                Earned = result.Earned,
            };
        return new Scoreboard(
            "The backtest",
            $"{chosen?.Learner ?? "each way"}, as it learned",
            [.. standings],
            chosen?.Learner
        );
    }

    /// <summary>The fairer figure comes first.</summary>
    /// <param name="whose">Such as "The proposed rule".</param>
    internal static IEnumerable<Scoreboard> Of(FixedRule? rule, string whose)
    {
        if (rule?.OutOfTime is { } later)
        {
            yield return new(
                $"{whose}, out of time",
                "fitted on earlier cases",
                later.Standings,
                FixedRule.Name,
                later
            );
        }
        if (rule is not null)
        {
            yield return new(
                $"{whose}, in-sample",
                "the very thresholds",
                rule.InSample.Standings,
                FixedRule.Name,
                rule.InSample
            );
        }
    }

    internal string NameOf(string rule, Say say) =>
        rule switch
        {
            SimpleRules.Level when Fixed?.BestLevel is { } level =>
                $"“{say.Act}” from the level {level} up, in hindsight",
            SimpleRules.Level or SimpleRules.OneThreshold when Fixed is not null => $"{say.Way(rule)}, in hindsight",
            _ => say.Way(rule),
        };
}
