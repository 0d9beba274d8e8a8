using Cutpoint.Core.Sampling;

namespace Cutpoint.Core.Judging;

/// <summary>Counts what people did with the advice.</summary>
internal sealed class OverruleMeter
{
    private long withAction;
    private long actedAgainst;
    private long declinedAgainst;
    private long personRight;
    private long adviceRight;

    public void Add(in SampledCase each, bool decision)
    {
        // Nobody can overrule advice that they did not see.
        if (each.Case.IsWithheld)
            return;
        withAction += each.Case.Action is null ? 0 : 1;
        if (each.Case.Action != !decision)
            return;

        actedAgainst += decision ? 0 : 1;
        declinedAgainst += decision ? 1 : 0;
        personRight += each.IsMature && each.Y == !decision ? 1 : 0;
        adviceRight += each.IsMature && each.Y == decision ? 1 : 0;
    }

    /// <summary>Null if no action was reported.</summary>
    public Overruling? Result(double designEffect)
    {
        var against = actedAgainst + declinedAgainst;
        return Rates.Share(against, withAction, designEffect) is { } rate
            ? new Overruling(
                withAction,
                rate,
                actedAgainst,
                declinedAgainst,
                personRight,
                adviceRight,
                NotKnown: against - personRight - adviceRight
            )
            : null;
    }
}
