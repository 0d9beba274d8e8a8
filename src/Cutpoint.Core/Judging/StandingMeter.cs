using Cutpoint.Core.Counting;
using Cutpoint.Core.Sampling;

namespace Cutpoint.Core.Judging;

/// <summary>Scores one rule and each of the <see cref="SimpleRules"/> against the model, on the same cases.</summary>
internal sealed class StandingMeter(Utility utility, bool isSelective)
{
    private static readonly Dictionary<string, Acting> Baselines = new()
    {
        [SimpleRules.Model] = Acting.Model,
        [SimpleRules.Person] = Acting.Person,
        [SimpleRules.Average] = Acting.Average,
        [SimpleRules.OneThreshold] = Acting.OneThreshold,
        [SimpleRules.Level] = Acting.Level,
        [SimpleRules.All] = Acting.All,
        [SimpleRules.None] = Acting.None,
    };

    private readonly (Acting Rule, Scorer Scorer)[] scorers =
    [
        .. Baselines.Values.Prepend(Acting.Own).Select(rule => (rule, new Scorer(utility))),
    ];

    /// <summary>The outcomes of the plain cases that no scorer has yet, by the rules that act on them.</summary>
    private readonly Tally[] waiting = new Tally[2 * (int)Acting.All];

    private Acting onRefused;

    /// <summary>The rules that act on a case.</summary>
    [Flags]
    public enum Acting
    {
        None = 0,
        Own = 1,
        Model = 2,
        Person = 4,
        Average = 8,
        OneThreshold = 16,
        Level = 32,
        All = 64,
    }

    /// <summary>That of the rule itself.</summary>
    public Scorer Own => ScorerOf(Acting.Own);

    public Scorer Model => ScorerOf(Acting.Model);

    /// <summary>From the decisions of the rules that learn, which the caller knows.</summary>
    public static Acting ActingOn(in Case each, int breakEven, bool own, bool oneThreshold, bool level) =>
        If(own, Acting.Own)
        | If(SimpleRules.Decides(SimpleRules.Model, each.H, each.B, breakEven), Acting.Model)
        | If(SimpleRules.Decides(SimpleRules.Person, each.H, each.B, breakEven), Acting.Person)
        | If(SimpleRules.Decides(SimpleRules.Average, each.H, each.B, breakEven), Acting.Average)
        | If(oneThreshold, Acting.OneThreshold)
        | If(level, Acting.Level)
        | Acting.All;

    public void Add(Acting acting, in Observation each, Draw? draw = null)
    {
        onRefused |= If(!Has(acting, Acting.Own), acting);
        if (draw is null && each.PlainOutcome is { } y)
        {
            waiting[(int)acting] += Tally.Of(y);
            return;
        }

        var model = Has(acting, Acting.Model);
        foreach (var (rule, scorer) in scorers)
        {
            var acts = Has(acting, rule);
            scorer.Add(acts, ifRefused: acts && rule != Acting.Own, model, draw, each);
        }
    }

    /// <summary>The rule under this name, and then these baselines. Empty without cases.</summary>
    public List<Standing> Results(string name, IEnumerable<string> baselines, double designEffect) =>
        [
            .. baselines
                .Select(baseline => StandingOf(baseline, Baselines[baseline], designEffect))
                .Prepend(StandingOf(name, Acting.Own, designEffect))
                .OfType<Standing>(),
        ];

    private static bool Has(Acting acting, Acting rule) => (acting & rule) != 0;

    // A product, since the processor would guess a branch wrongly half of the time.
    private static Acting If(bool acts, Acting rules) => (Acting)((acts ? 1 : 0) * (int)rules);

    private Standing? StandingOf(string name, Acting rule, double designEffect)
    {
        var standing = Standing.Of(name, ScorerOf(rule), isSelective, designEffect);

        // The outcomes of the cases that it would have acted on are not all known.
        return standing is not null && isSelective && Has(onRefused, rule)
            ? standing with
            {
                Rates = standing.Rates with { PositivePredictiveValue = null },
                Earned = null,
            }
            : standing;
    }

    private Scorer ScorerOf(Acting wanted)
    {
        foreach (var (acting, outcomes) in waiting.Index().Where(each => each.Item.Count > 0))
        {
            foreach (var (rule, scorer) in scorers)
                scorer.Add(Has((Acting)acting, rule), Has((Acting)acting, Acting.Model), outcomes);
        }

        Array.Clear(waiting);
        return scorers.Single(each => each.Rule == wanted).Scorer;
    }
}
