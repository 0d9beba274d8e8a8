namespace Cutpoint.Core.Replaying;

/// <summary>A verdict as one sentence and a small table. A row is empty if there is nothing to say in it.</summary>
/// <param name="Advice">What to do.</param>
public sealed record VerdictBrief(
    string Advice,
    string Gain = "",
    string TradeOff = "",
    string Certainty = "",
    string Caveat = ""
)
{
    public string Advice { get; } = Slots.Plain(Advice);

    public string Gain { get; } = Slots.Plain(Gain);

    public string TradeOff { get; } = Slots.Plain(TradeOff);

    public string Certainty { get; } = Slots.Plain(Certainty);

    public string Caveat { get; } = Slots.Plain(Caveat);

    internal string AdviceTemplate { get; } = Advice;

    internal string GainTemplate { get; } = Gain;

    internal string TradeOffTemplate { get; } = TradeOff;

    internal string CertaintyTemplate { get; } = Certainty;

    internal string CaveatTemplate { get; } = Caveat;

    internal IEnumerable<(string Name, string Template)> Rows =>
        new (string, string Template)[]
        {
            ("What it gains", GainTemplate),
            ("What it trades", TradeOffTemplate),
            ("How sure that is", CertaintyTemplate),
            ("Bear in mind", CaveatTemplate),
        }.Where(row => row.Template != "");
}
