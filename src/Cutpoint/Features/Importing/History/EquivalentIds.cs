using System.Globalization;
using System.Text.RegularExpressions;
using Cutpoint.Core;
using Cutpoint.Platform.Errors;
using Cutpoint.Platform.Storage;

namespace Cutpoint.Features.Importing;

/// <summary>Finds stored ids that are the same whole number as a file's, written another way.</summary>
internal sealed partial class EquivalentIds(long deploymentId, IReadOnlyList<IdShape> shapes)
{
    /// <summary>Longer ids that start with a zero are hashes, not padded numbers.</summary>
    private const int MaxPaddedLength = 24;

    private readonly List<(int PaddedLength, string Ending)> spellings =
    [
        .. shapes
            .Where(shape => shape.PaddedLength <= MaxPaddedLength)
            .Select(shape => (shape.PaddedLength, shape.Ending))
            .Distinct(),
    ];

    /// <summary>The id of the stored case that a row is about, as far as the user has said so.</summary>
    /// <param name="found">By <see cref="FindAsync"/>.</param>
    public static string Resolve(long row, string id, ILookup<string, StoredCase> found, ImportJob job)
    {
        if (found[id].ToList() is not [var equivalent])
            return id;
        if (job.Options.SameIds is true)
            return equivalent.Id;
        if (job.Options.NewCases is true)
            return id;
        throw new RefusedException(
            ErrorCode.UnknownId,
            $"Row {row}: there is no case {UserText.Quote(id)}, but there is {UserText.Quote(equivalent.Id)}. Nothing was stored. "
                + $"If such ids are the same, say so with {job.Settings.FormatOption("same-ids", "true")}; if not, with {job.Settings.FormatOption("new-cases", "true")}.",
            "id",
            "ids as they are stored"
        );
    }

    /// <summary>For each id that is not stored itself, the stored cases with an equivalent id.</summary>
    public async Task<ILookup<string, StoredCase>> FindAsync(Transaction transaction, IEnumerable<string> ids)
    {
        var pairs = ids.Distinct()
            .SelectMany(OtherSpellingsOf, (id, equivalent) => (Id: id, Equivalent: equivalent))
            .ToList();
        string[] wanted = [.. pairs.SelectMany(pair => new[] { pair.Id, pair.Equivalent }).Distinct()];
        var stored = wanted is [] ? [] : await transaction.FindAsync(deploymentId, wanted);
        return pairs
            .Where(pair =>
                !stored.ContainsKey(pair.Id) && stored.GetValueOrDefault(pair.Equivalent) is { Staged: false }
            )
            .ToLookup(pair => pair.Id, pair => stored[pair.Equivalent]);
    }

    /// <summary>Null if the id is no whole number.</summary>
    private static string? DigitsOf(string id)
    {
        if (Whole().Match(id) is { Success: true } whole)
            return whole.Groups["digits"].Value;
        if (Grouped().IsMatch(id))
            return string.Concat(id.Where(char.IsAsciiDigit));
        return Power().IsMatch(id)
            ? double.Parse(id, CultureInfo.InvariantCulture).ToString("0", CultureInfo.InvariantCulture)
            : null;
    }

    private IEnumerable<string> OtherSpellingsOf(string id)
    {
        if (spellings is [] || DigitsOf(id) is not { } digits)
            return [];

        var others = spellings.Select(spelling => (digits + spelling.Ending).PadLeft(spelling.PaddedLength, '0'));
        var isRound = digits.Length > 5 && !digits.AsSpan(1).ContainsAnyExcept('0');
        return (isRound ? others.Append($"{digits[0]}e+{digits.Length - 1:00}") : others)
            .Where(other => other != id)
            .Distinct();
    }

    // 001001, 1001.0, and ="001001", by which a CSV file keeps its zeros in Excel.
    [GeneratedRegex("""^(?:=")?0*(?<digits>[0-9]+)(?:[.,]00?|"|[.,]0{4,})?$""")]
    private static partial Regex Whole();

    [GeneratedRegex(@"^[1-9][0-9]{0,2}(?:[,.'\s][0-9]{3})+$")]
    private static partial Regex Grouped();

    // R writes 100000 as 1e+05.
    [GeneratedRegex(@"^[1-9](?:\.[0-9]+)?[Ee]\+[0-9]{2}$")]
    private static partial Regex Power();
}
