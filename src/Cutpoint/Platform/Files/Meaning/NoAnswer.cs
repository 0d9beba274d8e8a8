using Cutpoint.Core;
using Cutpoint.Core.Diagnostics;

namespace Cutpoint.Platform.Files;

/// <summary>The values by which a column of h says "not answered".</summary>
internal static class NoAnswer
{
    public const string OptionalOption = "h-optional";
    public const string CodesOption = "h-missing";

    /// <summary>A column with more values is no rating with a few codes.</summary>
    public const int MaxValues = 32;

    private const int MaxRating = 20;

    /// <summary>Whether the user has named this cell as a code. A spreadsheet may have made 99.0 of 99.</summary>
    public static bool IsNamed(string cell, FileSettings settings) =>
        settings.HMissing.Any(code =>
            code.Equals(Table.Tidy(cell), StringComparison.OrdinalIgnoreCase)
            || (CellText.Number(code) is { } number && number == CellText.Number(cell))
        );

    /// <summary>Those of a column's values that look like codes and lie apart from the rest, if that is a rating.</summary>
    public static List<double> CodesAmong(IReadOnlyCollection<double> values)
    {
        var plain = values.Where(value => !CellText.IsCodeForUnknown(value)).Distinct().ToList();
        if (plain.Count < 2 || !plain.TrueForAll(value => double.IsInteger(value) && Math.Abs(value) <= MaxRating))
            return [];
        var (low, high) = (plain.Min(), plain.Max());
        return [.. values.Where(value => value < low - 1 || value > high + 1).Distinct().Order()];
    }

    public static string Advice(IEnumerable<double> codes, FileSettings settings)
    {
        string[] written = [.. codes.Select(code => FormattableString.Invariant($"{code}"))];
        return $"If {string.Join(" or ", written)} means that the person did not answer, "
            + $"say so with {settings.FormatOption(CodesOption, string.Join(',', settings.HMissing.Concat(written)))}.";
    }

    /// <param name="cells">The distinct ones that were read as answers.</param>
    public static Finding? Warning(IEnumerable<string> cells, FileSettings settings) =>
        CodesAmong([.. cells.Select(CellText.Number).OfType<double>()]) is [var first, ..] codes
            ? new Finding(
                "h_code_for_missing",
                FormattableString.Invariant($"The value {first} of {Slots.Of("h", "h")} is read as an answer. ")
                    + "It lies apart from the others, as a code for no answer does.",
                $"{Advice(codes, settings)} If the other values are ratings, list them as the levels."
            )
            : null;
}
