using System.Globalization;
using System.Text.RegularExpressions;
using Cutpoint.Core;
using Cutpoint.Deployments;
using Cutpoint.Platform.Errors;
using Cutpoint.Platform.Http;
using Microsoft.Extensions.Primitives;

namespace Cutpoint.Hosts.Pages.Parts;

/// <summary>What a form holds: as it was sent, so that it can be shown again with what is wrong.</summary>
public sealed partial record Fields(IReadOnlyDictionary<string, string> Values, string? Error = null)
{
    internal const string TokenName = "__shown";

    /// <summary>Before a field's name: what the field held when the form was shown.</summary>
    internal const string OriginalPrefix = "__original.";

    public static Fields None { get; } = new(new Dictionary<string, string>());

    /// <summary>Of the page that shows this form.</summary>
    internal int Status { get; private init; } = 200;

    /// <summary>Null for a form that depends on nothing that it showed.</summary>
    internal ConcurrencyToken? Token => this[TokenName] is { } text ? ConcurrencyToken.Parse(text) : null;

    /// <summary>If it was refused as out of date, how far the history that it showed had come.</summary>
    internal long? StaleSince { get; private init; }

    /// <summary>The field that <see cref="Error"/> is about, if it is about one.</summary>
    internal string? FieldAtFault { get; private init; }

    /// <summary>The options for reading a file that a message has advised to look at.</summary>
    internal IReadOnlySet<string> Mentioned { get; init; } = new HashSet<string>();

    /// <summary>Without the tokens and the original values, which each form has anew.</summary>
    public IEnumerable<KeyValuePair<string, string>> Own =>
        Values.Where(each => !each.Key.StartsWith("__", StringComparison.Ordinal));

    /// <summary>Null if it is missing or empty.</summary>
    public string? this[string name] => Values.GetValueOrDefault(name) is { Length: > 0 } value ? value : null;

    internal static Fields Of(IEnumerable<KeyValuePair<string, StringValues>> sent) =>
        new(sent.ToDictionary(field => field.Key, field => field.Value.ToString()));

    internal static InvalidInputException Missing(string name) =>
        ErrorCode.MissingField.At(name, "The marked field is empty.", "the form once that field is filled in");

    internal bool HasAny(params string[] names) => names.Any(name => this[name] is not null);

    internal string Required(string name) => this[name] ?? throw Missing(name);

    /// <summary>What was typed. A field that was left alone follows the record, so it cannot undo another's change.</summary>
    internal string? Shown(string name, string? onRecord) =>
        Values.GetValueOrDefault(name) is { } sent && sent != Values.GetValueOrDefault(OriginalPrefix + name)
            ? sent
            : onRecord;

    /// <summary>With a decimal point or a decimal comma.</summary>
    internal decimal Number(string name)
    {
        var typed = Required(name).Trim();
        if (MayBeThousands().IsMatch(typed))
        {
            throw new InvalidInputException(
                name,
                $"{UserText.Quote(typed)} can mean {typed.Replace(",", "")} or {typed.Replace(',', '.')}.",
                "the one that you mean, without a comma"
            );
        }

        return decimal.TryParse(
            typed.Replace(',', '.'),
            NumberStyles.Float,
            CultureInfo.InvariantCulture,
            out var number
        )
            ? number
            : throw Invalid(name, "a number");
    }

    internal long WholeNumber(string name) =>
        long.TryParse(Required(name), CultureInfo.InvariantCulture, out var number)
            ? number
            : throw Invalid(name, "a whole number");

    internal double Percentage(string name) =>
        Number(name) is >= 0 and <= 100 and var percent
            ? (double)(percent / 100)
            : throw new InvalidInputException(
                name,
                $"{UserText.Quote(Required(name))} is not a percentage.",
                "a number from 0 to 100"
            );

    internal bool? Bit(string name) =>
        this[name] switch
        {
            null => null,
            "1" => true,
            "0" => false,
            _ => throw Invalid(name, "0 or 1"),
        };

    /// <summary>
    /// Acts on the form. If the user can mend what is wrong, shows it again with the reason and nothing lost.
    /// </summary>
    internal async Task<IResult> SubmitAsync(Func<Task<IResult>> act, Func<Fields, Task<IResult>> showAgain)
    {
        try
        {
            return await act();
        }
        catch (Exception error) when (Problem.Of(error) is { Status: 400 or 404 or 409 or 413 } problem)
        {
            return await showAgain(With(problem));
        }
    }

    internal Task<IResult> SubmitAsync(Func<Task<IResult>> act, Func<Fields, IResult> showAgain) =>
        SubmitAsync(act, again => Task.FromResult(showAgain(again)));

    internal Fields With(Problem problem) =>
        this with
        {
            Error = problem.Detail,
            Status = problem.Status,
            FieldAtFault = problem.Field,
            StaleSince = problem.Code == ErrorCode.StaleForm.Name ? Token?.Position : null,
        };

    /// <summary>Says what has changed since a stale form was shown.</summary>
    internal Fields Telling(IEnumerable<string> changes) =>
        this with
        {
            Error = string.Join(
                ' ',
                [Error, .. changes, "What you typed is kept. Check it, and send it again if it still holds."]
            ),
        };

    [GeneratedRegex(@"^[+-]?[1-9]\d{0,2},\d{3}$")]
    private static partial Regex MayBeThousands();

    private InvalidInputException Invalid(string name, string accepted) =>
        new(name, $"The marked field cannot be {UserText.Quote(Required(name))}.", accepted);
}
