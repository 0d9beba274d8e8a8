using Cutpoint.Core.Sampling;

namespace Cutpoint.Core.Judging;

/// <summary>What people did in the decided cases, with the advice and without it. Each is null without such cases.</summary>
internal sealed record Conduct(ActionEvidence? Shown, ActionEvidence? Withheld, Overruling? Overruling)
{
    public LiveEvidence AddTo(LiveEvidence ofAdvice) =>
        ofAdvice with
        {
            Actions = Shown,
            Withheld = Withheld,
            Overruling = Overruling,
        };
}

/// <summary>Builds a <see cref="Conduct"/>. Once all cases are added, threads can share it.</summary>
internal sealed class ActionJudge(Utility utility) : IMeter<ActionJudge>
{
    private readonly ActionMeter shown = new(utility);
    private readonly ActionMeter withheld = new(utility);
    private readonly OverruleMeter overrules = new();

    public static ActionJudge For(Sample sample) => new(sample.Settings.Utility);

    public static Conduct Of(Sample sample) => sample.Meters.Filled<ActionJudge>().Result(sample.DesignEffect);

    public void Add(in SampledCase each)
    {
        if (each.Case.Decision is not { } decision)
            return;

        (each.Case.IsWithheld ? withheld : shown).Add(each, decision);
        overrules.Add(each, decision);
    }

    public Conduct Result(double designEffect)
    {
        lock (overrules)
            return new(shown.Result(designEffect), withheld.Result(designEffect), overrules.Result(designEffect));
    }
}
