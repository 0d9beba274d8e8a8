using System.Text.Json.Serialization;
using Cutpoint.Core.Sampling;

namespace Cutpoint.Core.Judging;

/// <summary>What people did, apart from what they were advised. The gains are of the mature cases whose action is known, and null without one.</summary>
/// <param name="Unknown">The mature cases whose action was not reported. Nothing is assumed of them.</param>
/// <param name="AgainstModel">What their actions gained over following the model alone.</param>
/// <param name="AdviceAgainstModel">What the advice would have gained over it.</param>
/// <param name="AdviceAgainstActions">The second less the first.</param>
public sealed record ActionEvidence(
    long Unknown,
    Gain? AgainstModel,
    Gain? AdviceAgainstModel,
    Gain? AdviceAgainstActions
)
{
    /// <summary>
    /// Only one kind of action is reported, such as acting or overruling. The cases with one are then no fair sample, and
    /// the gains are null. Left out otherwise.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool IsOneSided { get; init; }

    /// <summary>Enough actions are known to speak for the rest.</summary>
    internal bool AreMostKnown => AgainstModel?.Cases > Unknown;
}

/// <summary>Builds an <see cref="ActionEvidence"/> from decided cases.</summary>
internal sealed class ActionMeter(Utility utility)
{
    private readonly Scorer actions = new(utility);
    private readonly Scorer advice = new(utility);
    private readonly Scorer between = new(utility);
    private readonly ActionCounts counts = new();
    private bool hasCases;

    public void Add(in SampledCase each, bool decision)
    {
        hasCases = true;
        if (!each.IsMature)
            return;
        counts.Add(decision, each.Case.Action);
        if (each.Case.Action is not { } action)
            return;

        var model = each.Case.B > utility.BreakEvenAt(each.Case.Stakes);
        var observed = Observation.Of(each);
        actions.Add(action, model, observed);
        advice.Add(decision, model, observed);
        between.Add(decision, action, observed);
    }

    /// <summary>Null without cases.</summary>
    public ActionEvidence? Result(double designEffect)
    {
        if (!hasCases)
            return null;

        return counts.IsOneSided
            ? new(counts.Unknown, AgainstModel: null, AdviceAgainstModel: null, AdviceAgainstActions: null)
            {
                IsOneSided = true,
            }
            : new(counts.Unknown, actions.Gain(designEffect), advice.Gain(designEffect), between.Gain(designEffect));
    }
}
