using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Cutpoint.Features.Erasing;

/// <summary>Takes erased texts out of what stays.</summary>
internal static class Redaction
{
    private const string Mark = "(erased)";

    /// <summary>Wherever it stands as a word.</summary>
    public static string OfSentence(string sentence, string name) =>
        Regex.Replace(sentence, $@"(?<!\w){Regex.Escape(name)}(?!\w)", Mark, RegexOptions.IgnoreCase);

    /// <summary>In a stored report: the values of groups, and whatever its sentences quote.</summary>
    /// <param name="values">Of groups.</param>
    /// <param name="names">Ids and subjects. One such as 1 may also be the name of an outcome, so only quotations count.</param>
    public static string OfReport(string json, IReadOnlySet<string> values, IReadOnlySet<string> names)
    {
        var root = JsonNode.Parse(json)!;
        var isChanged = false;
        foreach (var node in TextsIn(root).ToList())
        {
            var text = (string)node!;
            var isValue =
                node.Parent is JsonObject row && row.ContainsKey("group") && node.GetPropertyName() == "value";
            var redacted =
                isValue && values.Contains(text)
                    ? Mark
                    : string.Join(
                        '\'',
                        text.Split('\'')
                            .Select(
                                (part, index) =>
                                    index > 0 && (values.Contains(part) || names.Contains(part)) ? Mark : part
                            )
                    );
            if (redacted == text)
                continue;
            node.ReplaceWith(redacted);
            isChanged = true;
        }
        return isChanged ? root.ToJsonString() : json;
    }

    private static IEnumerable<JsonNode> TextsIn(JsonNode? node) =>
        node switch
        {
            JsonObject fields => fields.SelectMany(field => TextsIn(field.Value)),
            JsonArray items => items.SelectMany(TextsIn),
            JsonValue value when value.TryGetValue<string>(out _) => [value],
            _ => [],
        };
}
