using System.Text.Json.Nodes;
using Cutpoint.Core;
using Cutpoint.Features.Administration;
using Cutpoint.Features.Audit;
using Cutpoint.Hosts.Pages.Wording;
using Cutpoint.Platform.Storage.Tables;

namespace Cutpoint.Hosts.Pages.Governing;

/// <summary>Each entry of a log as a sentence.</summary>
/// <param name="settings">Every entry of settings up to the newest that is told, oldest first.</param>
internal sealed class LogDescriptions(IReadOnlyList<LogEntryView> settings, Say say)
{
    private (string Field, string Name)[] Fields =>
        [
            ("truePositive", $"the worth of “{say.Act}” and “{say.Yes}”"),
            ("falsePositive", $"the worth of “{say.Act}” and “{say.No}”"),
            ("falseNegative", $"the worth of “{say.Decline}” and “{say.Yes}”"),
            ("trueNegative", $"the worth of “{say.Decline}” and “{say.No}”"),
            .. Setting
                .All.Where(each => each.Declared.Noun is not null)
                .Select(each => (each.Name, each.Declared.Noun!)),
        ];

    public string Of(LogEntryView entry) =>
        Enum.Parse<EntryKind>(entry.Kind, ignoreCase: true) switch
        {
            EntryKind.Settings when entry.PolicyVersion == 0 => "Created the deployment.",
            EntryKind.Settings when entry.Detail!["conversion"] is not null =>
                $"Switched the model, and changed {string.Join("; ", Changes(entry))}.",
            EntryKind.Settings => $"Changed {string.Join("; ", Changes(entry))}.",
            EntryKind.Import => $"Imported {Figures.Count((int)entry.Detail!["rows"]!, "case")}.",
            EntryKind.Undo => $"Undid the import of version {entry.Detail!["undone"]}.",
            EntryKind.Scores => OfScores(entry.Detail!),
            EntryKind.Pin =>
                $"{(entry.Detail!["proposedBy"] is null ? "Pinned" : "Approved and pinned")} version {entry.Detail["version"]}.",
            EntryKind.Unpin => "Removed the pin.",
            EntryKind.Proposal =>
                $"Proposed to {(entry.Detail!["version"] is { } version ? $"pin version {version}" : "stop requiring approval")}.",
            EntryKind.Rejection => "Rejected or withdrew the proposal.",
            EntryKind.Day => $"The day {entry.Detail!["day"]} began.",
            EntryKind.Action => $"Case {entry.Id}: the person chose “{say.Decision(entry.Action)}”.",
            EntryKind.Loss => $"Case {entry.Id}: lost to follow-up.",
            EntryKind.Withdrawal => $"Case {entry.Id}: the outcome was withdrawn.",
            EntryKind.Outcome or EntryKind.Correction =>
                $"Case {entry.Id}: {(entry.PreviousY is null || entry.PreviousY == entry.Y ? "reported as" : "corrected to")} “{say.Outcome(entry.Y)}”."
                    + say.Brought(entry.Value),
        };

    private static string OfScores(JsonObject detail) =>
        (detail["rows"], detail["undone"]) switch
        {
            ({ } rows, _) => $"Imported {Figures.Count((int)rows, "score")} of the model “{detail["model"]}”.",
            (_, { } version) => $"Undid the import of version {version}.",
            _ =>
                $"Converted the earlier scores anew for the model “{detail["model"]}”: {detail["conversion"]!["slope"]} times their log-odds, shifted by {detail["conversion"]!["shift"]}.",
        };

    private string Shown(string field, JsonNode? value) =>
        (Setting.All.FirstOrDefault(each => each.Name == field)?.Declared.Range, value) switch
        {
            _ when field == "requireApproval" => value is null ? "not required" : "required",
            _ when field == "hOptional" => value is null ? "no" : "yes",
            _ when field == "showShare" => Words.Percent((double?)value ?? 1),
            (_, null) => "none",
            (SettingRange.Band, _) => Words.Band([(double)value[0]!, (double)value[1]!]),
            (SettingRange.Probability, _) => Words.Percent((double)value),
            (SettingRange.Bit, _) => $"“{say.Outcome((int)value)}”",
            (SettingRange.Text, _) => $"“{value}”",
            (_, JsonObject words) when field == "words" => string.Join(", ", words.Select(word => $"“{word.Value}”")),
            (_, JsonObject other) => other.ToJsonString(),
            _ => $"{value}",
        };

    private IEnumerable<string> Changes(LogEntryView entry)
    {
        var before = settings.Last(earlier => earlier.PolicyVersion < entry.PolicyVersion).Detail!;
        return Fields
            .Where(each => !JsonNode.DeepEquals(before[each.Field], entry.Detail![each.Field]))
            .Select(each =>
                $"{each.Name} from {Shown(each.Field, before[each.Field])} to {Shown(each.Field, entry.Detail![each.Field])}"
            );
    }
}
