using Cutpoint.Core;
using Cutpoint.Platform.Dates;

namespace Cutpoint.Platform.Files;

/// <summary>How to read a file.</summary>
internal sealed record FileSettings
{
    private static readonly string[] ProbabilityOptions = ["h", "b", "p"];

    /// <summary>By option, the name that the user gave for its column.</summary>
    public IReadOnlyDictionary<string, string?> Columns { get; init; } = new Dictionary<string, string?>();

    /// <summary>How the outcome 1 is spelt.</summary>
    public string? Positive { get; init; }

    /// <summary>The columns that run from 0 to 100, each by its option or its name.</summary>
    public IReadOnlyList<string> Percent { get; init; } = [];

    public string? Sheet { get; init; }

    public bool SkipInvalid { get; init; }

    /// <summary>dmy or mdy.</summary>
    public string? DateFormat { get; init; }

    /// <summary>Every case must have the date of its decision.</summary>
    public bool NeedsDates { get; init; }

    /// <summary>Writes an option and its value as this user would have to, for messages.</summary>
    public required Func<string, string, string> Spell { get; init; }

    public string? ColumnFor(string option) => Columns.GetValueOrDefault(option);

    /// <summary>Which of h, b and p are percentages.</summary>
    public HashSet<string> PercentOptions() => [.. Percent.Select(OptionNamed)];

    public DateOrder? DateOrder() =>
        DateFormat?.Trim().ToLowerInvariant() switch
        {
            null or "" => null,
            "dmy" => Dates.DateOrder.DayFirst,
            "mdy" => Dates.DateOrder.MonthFirst,
            _ => throw new InvalidInputException(
                "date-format",
                $"date-format cannot be {UserText.Quote(DateFormat!)}.",
                "dmy or mdy"
            ),
        };

    private string OptionNamed(string item) =>
        ProbabilityOptions.FirstOrDefault(option => item.Equals(option, StringComparison.OrdinalIgnoreCase))
        ?? ProbabilityOptions.FirstOrDefault(option =>
            item.Equals(ColumnFor(option), StringComparison.OrdinalIgnoreCase)
        )
        ?? throw new InvalidInputException(
            "percent",
            $"percent cannot name {UserText.Quote(item)}.",
            "any of h, b and p, separated by commas"
        );
}
