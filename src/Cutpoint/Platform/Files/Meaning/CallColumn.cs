using Cutpoint.Core;
using Cutpoint.Platform.Errors;

namespace Cutpoint.Platform.Files;

/// <summary>The column of the call, such as "malignant" or "benign", in which a confidence is given.</summary>
internal sealed class CallColumn
{
    private readonly FileColumn column;
    private readonly string forOne;

    private CallColumn(Table table, string option, string value)
    {
        (column, forOne) = (table.Required(option), OutcomeCoding.KeyOf(value));
        var calls = table.ValuesOf(column);
        var keys = calls
            .Counts.Keys.Where(call => !CellText.IsMissing(call.Trim()))
            .Select(OutcomeCoding.KeyOf)
            .Distinct()
            .ToList();
        if (keys.Count > 2 || (keys.Count == 2 && !keys.Contains(forOne)))
        {
            throw ErrorCode.InvalidFile.At(
                option,
                $"The column {UserText.Quote(column.Name)} must have two calls, of which {UserText.Quote(value)} is one. It has {calls.Summary()}.",
                "COLUMN=VALUE, with the call for the outcome 1"
            );
        }
    }

    public static string OptionFor(string confidence) => $"{confidence}-call";

    public static bool IsOption(string option) => option == OptionFor("h") || option == OptionFor("b");

    /// <summary>An option's COLUMN=VALUE; nulls if it was not given.</summary>
    public static (string? Column, string? Value) Parse(string? text, string option) =>
        text?.Split('=', 2) switch
        {
            null => (null, null),
            [{ Length: > 0 } name, { Length: > 0 } value] => (name, value),
            _ => throw new InvalidInputException(
                option,
                $"{option} cannot be {UserText.Quote(text)}.",
                "COLUMN=VALUE, such as call=malignant"
            ),
        };

    /// <summary>By the option of each confidence that has one.</summary>
    public static Dictionary<string, CallColumn> AllOf(Table table, FileSettings settings) =>
        settings
            .Calls.Where(each => each.Value is not null)
            .ToDictionary(each => each.Key, each => new CallColumn(table, OptionFor(each.Key), each.Value!));

    /// <summary>The chance of the outcome 1, from the confidence in the row's call.</summary>
    public double ChanceOf(Row row, double confidence) =>
        CellText.IsMissing(column.In(row).Trim())
            ? throw CellReader.Invalid(row, column, "is no call.", "a call beside each confidence")
        : OutcomeCoding.KeyOf(column.In(row)) == forOne ? confidence
        : 1 - confidence;
}
