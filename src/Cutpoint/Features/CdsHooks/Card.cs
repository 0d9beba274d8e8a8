using System.Text.RegularExpressions;
using Cutpoint.Deployments;
using Cutpoint.Features.CaseLinks;
using Cutpoint.Features.Interactions;

namespace Cutpoint.Features.CdsHooks;

/// <summary>Says in one sentence why a case got its recommendation.</summary>
internal delegate string Explainer(Vocabulary words, InteractionView answer);

internal sealed record CardSource(string Label);

internal sealed record CardLink(string Label, string Url, string Type = "absolute");

/// <param name="Summary">Under 140 characters.</param>
/// <param name="Detail">In Markdown.</param>
internal sealed partial record Card(string Summary, string Detail, IReadOnlyList<CardLink> Links)
{
    /// <summary>The same for every score, so that it gives nothing away.</summary>
    public string Indicator { get; } = "info";

    public CardSource Source { get; } = new("Cutpoint");

    /// <summary>It depends on nothing of the score.</summary>
    internal static Card Asking(Vocabulary words, string url, OpenedLink link) =>
        new(
            $"How likely is “{words.Outcome1}”? Give your view{(link.ShowsAll ? " to see the model's" : "")}.",
            link.ShowsAll
                ? $"A model has scored this patient. Its score and a recommendation are shown once you have answered{(link.MaySkip ? ", or skipped the question" : "")}."
                : "A model is on trial, so its score and a recommendation may not be shown.",
            [new CardLink("Give your view", url)]
        );

    /// <summary>It is given nothing of the score or the advice.</summary>
    internal static Card Withholding(Vocabulary words, int? action, string url) =>
        new(
            "Decide as you would without the model",
            Escaped(
                "A model is on trial, and its score and recommendation are not shown for this patient."
                    + (action is null ? "" : $" {OnRecord(words, action)}")
            ),
            [LinkToDecide(action, url)]
        );

    /// <param name="wasRescored">The score has been corrected since the answer.</param>
    internal static Card Advising(Vocabulary words, InteractionView answer, string why, bool wasRescored, string url)
    {
        var caveat =
            wasRescored ? " (on a score that has since changed)"
            : answer.Exploratory ? " (only in order to learn)"
            : "";
        string?[] detail =
        [
            why,
            answer.Exploratory ? $"This case was drawn at random. By the rule it would get “{words.Decision0}”." : null,
            answer.Action is null ? null : OnRecord(words, answer.Action),
        ];
        return new(
            $"Recommended: {Named(words, answer.Decision)}{caveat}",
            Escaped(string.Join(' ', detail.OfType<string>())),
            [LinkToDecide(answer.Action, url)]
        );
    }

    private static string Named(Vocabulary words, int? decision) => decision == 1 ? words.Decision1 : words.Decision0;

    private static string OnRecord(Vocabulary words, int? action) =>
        $"The decision on record is “{Named(words, action)}”.";

    private static CardLink LinkToDecide(int? action, string url) =>
        new(action is null ? "Record your decision" : "See the case", url);

    private static string Escaped(string text) => Markup().Replace(text, @"\$0");

    // A team's words are text. The colon, the at sign and a dot before a letter would make links.
    [GeneratedRegex(@"[\\`*_\[\]<>&~|#!:@]|\.(?=\p{L})")]
    private static partial Regex Markup();
}

/// <param name="Cards">Empty if there is no current score.</param>
internal sealed record CardList(IReadOnlyList<Card> Cards);
