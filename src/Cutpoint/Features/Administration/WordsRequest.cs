using Cutpoint.Core;
using Cutpoint.Deployments;

namespace Cutpoint.Features.Administration;

/// <summary>
/// The team's words, of up to 40 characters each. One left out keeps its value, and an empty one is the plain word
/// again.
/// </summary>
/// <param name="H">What the person gives, as in "When the grade is A".</param>
/// <param name="Unit">Of the utility.</param>
internal sealed record WordsRequest(
    string? Decision1 = null,
    string? Decision0 = null,
    string? Outcome1 = null,
    string? Outcome0 = null,
    string? H = null,
    string? Unit = null
)
{
    public const int MaxCharacters = 40;

    public static WordsRequest Read(Func<string, string?> field) =>
        new(field("decision1"), field("decision0"), field("outcome1"), field("outcome0"), field("h"), field("unit"));

    public Vocabulary Over(Vocabulary current)
    {
        string Word(string? given, Func<Vocabulary, string> of, string field) =>
            given?.Trim() switch
            {
                null => of(current),
                "" => of(Vocabulary.Plain),
                var word => UserText.Check(word, MaxCharacters, $"words.{field}"),
            };

        var words = new Vocabulary(
            Word(Decision1, each => each.Decision1, "decision1"),
            Word(Decision0, each => each.Decision0, "decision0"),
            Word(Outcome1, each => each.Outcome1, "outcome1"),
            Word(Outcome0, each => each.Outcome0, "outcome0"),
            Word(H, each => each.H, "h"),
            Word(Unit, each => each.Unit, "unit")
        );
        var alike = StringComparer.OrdinalIgnoreCase;
        return alike.Equals(words.Decision1, words.Decision0) || alike.Equals(words.Outcome1, words.Outcome0)
            ? throw new InvalidInputException(
                "words",
                "The two decisions, or the two outcomes, have the same name.",
                "a different name for each decision, and for each outcome"
            )
            : words;
    }
}
