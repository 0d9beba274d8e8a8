using Cutpoint.Core.Learning;
using Cutpoint.Core.Sampling;

namespace Cutpoint.Core.Judging;

/// <summary>Scores the advice that was really given, in each value of each group.</summary>
internal sealed class AdviceByGroup(LearnerSettings settings, GroupMeter groups)
{
    public static List<GroupResult> Of(Sample sample, GroupTable values)
    {
        if (GroupMeter.For(sample, values, sample.Settings.Feedback == FeedbackMode.Selective) is not { } groups)
            return [];

        var judge = new AdviceByGroup(sample.Settings, groups);
        foreach (ref readonly var each in sample.Cases)
            judge.Add(each, values.ValuesOf(each.Case.Groups));
        return judge.Results(sample.DesignEffect);
    }

    public void Add(in SampledCase each, IReadOnlyList<GroupValue> inGroups)
    {
        var observed = Observation.Of(each);
        var acted = each.Case.Decision is { } decided ? (decided ? 1 : 0) : (double?)null;
        groups.Add(inGroups, acted, each.Case.B, observed with { P = each.Scored });
        if (each.Case.Decision is not { } decision || !each.IsMature)
            return;

        var model = each.Case.B > settings.Utility.BreakEvenAt(each.Case.Stakes);
        var draw = Draw.Of(each.Case, settings.Feedback == FeedbackMode.Selective);
        foreach (var scorer in groups.ScorersOf(inGroups))
            scorer.Add(decision, ifRefused: false, model, draw, observed);
    }

    public List<GroupResult> Results(double designEffect) => groups.Results(designEffect);
}
