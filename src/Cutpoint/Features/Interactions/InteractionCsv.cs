using System.Globalization;
using System.Text;
using CsvHelper;
using Cutpoint.Deployments;
using Cutpoint.Platform.Files;

namespace Cutpoint.Features.Interactions;

/// <summary>The export. Its id, h, b, y, action and dates are the columns that an import reads.</summary>
internal static class InteractionCsv
{
    private static readonly (string Name, Func<InteractionView, object?> Value)[] Columns =
    [
        ("id", row => row.Id),
        ("h", row => row.H ?? (object?)row.Level),
        ("b", row => row.B),
        // An assumed outcome has a column of its own, or an import would take it for a reported one.
        ("y", row => row.Assumed ? null : row.Y),
        ("action", row => row.Action),
        ("level", row => row.Level),
        ("decision", row => row.Decision),
        ("threshold", row => row.Threshold),
        ("exploratory", row => row.Exploratory),
        ("probability", row => row.Probability),
        ("policy_version", row => row.PolicyVersion),
        ("learner", row => row.Learner),
        ("learner_revision", row => row.LearnerRevision),
        ("imported", row => row.Imported),
        ("created_at", row => row.CreatedAt),
        ("created_by", row => row.CreatedBy),
        ("decided_at", row => row.DecidedAt),
        ("outcome_at", row => row.OutcomeAt),
        ("assumed_y", row => row.Assumed ? row.Y : null),
    ];

    /// <summary>After the groups, so that no older column moves.</summary>
    private static readonly (string Name, Func<InteractionView, object?> Value)[] LastColumns =
    [
        ("lost_at", row => row.LostAt),
        ("subject", row => row.Subject),
        ("blind", row => row.Blind),
        ("gain", row => row.Stakes?.Gain),
        ("loss", row => row.Stakes?.Loss),
        ("value", row => row.Value),
        ("chance", row => row.Chance),
        ("asked", row => row.Imported ? null : row.Asked ?? true),
        ("shown", row => row.Shown),
        ("reason", row => row.Reason),
        ("model", row => row.Model),
    ];

    public static async Task WriteAsync(
        Stream body,
        IAsyncEnumerable<InteractionView> rows,
        DeploymentSettings settings,
        IEnumerable<string> groups
    )
    {
        List<(string Name, Func<InteractionView, object?> Value)> columns =
        [
            .. Columns,
            .. groups.Select(ColumnOf),
            .. LastColumns,
        ];
        if (settings.Model > 0)
            columns.Add((FileSettings.CountedB, row => row.CountedB));
        // The byte-order mark is how Excel knows UTF-8. Nothing is flushed on failure, so an early one still gets its
        // status.
        var writer = new StreamWriter(body, new UTF8Encoding(true), 64 * 1024, leaveOpen: true);
        var csv = new CsvWriter(writer, CultureInfo.InvariantCulture);
        await WriteRowAsync(columns.Select(column => column.Name));
        await foreach (var row in rows)
        {
            await WriteRowAsync(
                columns.Select(column => Cell(column.Value(row), column.Name == "h" && settings.Levels.Edges.Count > 0))
            );
        }

        await csv.DisposeAsync();

        Task WriteRowAsync(IEnumerable<string> cells)
        {
            foreach (var cell in cells)
                csv.WriteField(cell);
            return csv.NextRecordAsync();
        }
    }

    private static (string, Func<InteractionView, object?>) ColumnOf(string group) =>
        (FileSettings.GroupPrefix + group, row => row.Groups?.GetValueOrDefault(group));

    private static string Cell(object? value, bool numbersAreProbabilities) =>
        value switch
        {
            null => "",
            // A level named "1" must not be read back as the probability 1.
            string text when numbersAreProbabilities && SpreadsheetText.LooksNumeric(text) => SpreadsheetText.Mark
                + text,
            string text => SpreadsheetText.Protect(text),
            double number => SpreadsheetText.Protect(number.ToString("0.######", CultureInfo.InvariantCulture)),
            bool bit => bit ? "1" : "0",
            DateTime time => time.ToString("O", CultureInfo.InvariantCulture),
            _ => Convert.ToString(value, CultureInfo.InvariantCulture)!,
        };
}
