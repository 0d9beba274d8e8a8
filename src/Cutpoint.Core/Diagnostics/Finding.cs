namespace Cutpoint.Core.Diagnostics;

/// <summary>
/// A warning: something that the person who answers for the decisions should know, and what to do about it.
/// </summary>
/// <param name="Code">Stable across releases.</param>
/// <param name="Level">The level concerned, if it is one.</param>
public sealed record Finding(string Code, string Message, string Advice, string? Level = null)
{
    public string Message { get; init; } = Slots.Plain(Message);

    internal string MessageTemplate { get; } = Message;

    public string Advice { get; init; } = Slots.Plain(Advice);

    internal string AdviceTemplate { get; } = Advice;
}
