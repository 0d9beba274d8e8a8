using System.Text.RegularExpressions;
using Cutpoint.Core;
using Cutpoint.Platform.Files;

namespace Cutpoint.Hosts.Pages.Parts;

/// <summary>What the form takes each column of a file for, and which questions that leaves open.</summary>
internal sealed class ColumnRoles(FilePreview preview, Fields form)
{
    /// <summary>By the form's field: the column's usual name, and other names that can hardly mean anything else.</summary>
    private static readonly Dictionary<string, (string Usual, string? Others)> Names = new()
    {
        ["h"] = (
            "h",
            "grade|rating|confidence|(clinician|physician|doctor|nurse|human|person|underwriter)s?(confidence|estimate|prob(ability)?|rating|grade)"
        ),
        ["b"] = ("b", "(model|ai|pred(icted)?)?(score|prob(ability)?|risk(score)?)|prediction|pd"),
        ["y"] = ("y", "outcome|result|(loan)?status|label|target"),
        ["id"] = ("id", "(case|loan|visit|encounter|application)id"),
        ["action"] = ("action", null),
        ["decidedAt"] = (
            "decided_at",
            "(decision|issue|application|admission)(d|date)|(decided|issued|admitted)(on|at)?"
        ),
        ["outcomeAt"] = ("outcome_at", "(outcome|close|closing)date|(closed|resolved)(on|at)?"),
    };

    private bool IsExport => Named("assumed_y") is not null;

    /// <summary>The person chose among names or ratings that are not the default levels.</summary>
    public bool HasOwnLevels =>
        this["h"] is { Distinct: [_, ..] values } column
        && (column.Highest is null ? !values.All(IsDefaultLevel) : IsRating(column));

    /// <summary>For ratings, and for grades of which A is the best. Other names have no order to go by.</summary>
    public string? LikelyLevels =>
        (HasOwnLevels ? this["h"]!.Distinct : null) switch
        {
            null => null,
            var values when values.All(value => CellText.Number(value) is not null) => string.Join(
                ',',
                values.OrderBy(CellText.Number)
            ),
            var values when values.All(value => value is [>= 'A' and <= 'Z']) => string.Join(
                ',',
                values.OrderDescending(StringComparer.Ordinal)
            ),
            _ => null,
        };

    public bool LeavesScaleOfHOpen => this["h"] is { } column && !AreChances(column) && !IsRating(column);

    /// <summary>Under another name it may be the chance of either outcome.</summary>
    public bool LeavesScaleOfBOpen =>
        this["b"] is { } column && (!AreChances(column) || (!IsExport && !Table.LookAlike(column.Name, "b")));

    /// <summary>Under another name even its 1 may be either outcome.</summary>
    public bool LeavesOutcomesOpen =>
        this["y"] is { } column
        && (!Table.LookAlike(column.Name, "y") || column.Distinct?.Any(value => CellText.Bit(value) is null) is true);

    /// <summary>The column that this field holds: as the user chose it, or else as guessed.</summary>
    public ColumnPreview? this[string field]
    {
        get
        {
            var name = form.Shown(field, Guess(field));
            return preview.Columns.FirstOrDefault(column => column.Name == name);
        }
    }

    /// <summary>The choices of a list of columns.</summary>
    public IEnumerable<(string, string)> Choices(string none) =>
        [("", none), .. preview.Columns.Select(column => (column.Name, column.Name))];

    /// <summary>Null if the file does not show which column it is.</summary>
    public string? Guess(string field) =>
        field switch
        {
            "h" when ByName(field) is null && preview.Columns.Count == 2 => FileForm.NoColumn,
            "b" when IsExport && Named(FileSettings.CountedB) is { } counted => counted,
            "subject" => IsExport ? Named(field) : null,

            // Each of these words alone means many things.
            "gain" or "loss" or "value" => Named("gain") is null || Named("loss") is null ? null : Named(field),
            _ => ByName(field),
        };

    public string? Named(string name) =>
        preview.Columns.FirstOrDefault(column => Table.LookAlike(column.Name, name))?.Name;

    private static bool IsDefaultLevel(string name) => Levels.Default.Names.Any(level => Table.LookAlike(level, name));

    private static bool AreChances(ColumnPreview column) => column is not ({ Lowest: < 0 } or { Highest: > 1 });

    private static bool IsRating(ColumnPreview column) =>
        column is { Distinct: { } values, Highest: > 1 and <= 10 }
        && values.All(value => CellText.Number(value) is { } number && double.IsInteger(number));

    private string? ByName(string field)
    {
        if (!Names.TryGetValue(field, out var names))
            return null;

        var alike =
            from column in preview.Columns
            let letters = string.Concat(column.Name.Where(char.IsLetterOrDigit))
            where names.Others is not null && Regex.IsMatch(letters, $"^({names.Others})$", RegexOptions.IgnoreCase)
            select column.Name;
        return Named(names.Usual) ?? (alike.ToList() is [var only] ? only : null);
    }
}
