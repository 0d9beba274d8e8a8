using System.Reflection;
using System.Text.Json;
using Cutpoint.Core;
using Cutpoint.Platform.Errors;

namespace Cutpoint.Platform.Http;

/// <summary>
/// A JSON object in which an unknown, repeated or mistyped field is an error that names it. An optional one may be
/// null.
/// </summary>
internal readonly struct JsonFields
{
    private readonly JsonElement element;
    private readonly string[] names;
    private readonly string prefix;

    private JsonFields(JsonElement element, string[] names, string? parent)
    {
        this.element = element;
        this.names = names;
        prefix = parent is null ? "" : parent + ".";
        if (element.ValueKind != JsonValueKind.Object)
        {
            throw new InvalidInputException(
                parent ?? "body",
                $"{parent ?? "The body"} is not a JSON object.",
                $"an object with the fields {UserText.QuoteAll(names)}"
            );
        }

        var seen = 0L;
        foreach (var property in element.EnumerateObject())
        {
            var name = Decoded(property, static property => property.Name, parent ?? "body");
            var index = Array.IndexOf(names, name);
            if (index < 0)
            {
                throw ErrorCode.UnknownField.At(
                    prefix + name,
                    $"There is no field {UserText.Quote(prefix + name)}.",
                    UserText.QuoteAll(names)
                );
            }

            if ((seen & (1L << index)) != 0)
            {
                throw ErrorCode.RepeatedField.At(
                    prefix + name,
                    $"{prefix}{name} is given twice.",
                    "each field only once"
                );
            }
            seen |= 1L << index;
        }
    }

    /// <summary>Its fields are the public properties of that type.</summary>
    public static JsonFields Of<T>(JsonElement element, string? parent = null) =>
        new(element, Declared<T>.Names, parent);

    /// <summary>Also if it is null.</summary>
    public bool Has(string name) => element.TryGetProperty(name, out _);

    public bool IsString(string name) => Find(name)?.ValueKind == JsonValueKind.String;

    public string? String(string name) => Find(name) is { } value ? AsString(value, name) : null;

    /// <summary>A string, or a whole number as it is written, however long.</summary>
    public string? Id(string name) => Find(name) is { } value ? AsId(value, name) : null;

    public double? Number(string name, string accepted) =>
        Find(name) is { } value ? AsNumber(value, name, accepted) : null;

    public decimal? Decimal(string name, string accepted) =>
        Find(name) switch
        {
            null => null,
            { ValueKind: JsonValueKind.Number } value when value.TryGetDecimal(out var number) => number,
            { } value => throw Invalid(value, name, accepted),
        };

    public long? WholeNumber(string name) =>
        Find(name) switch
        {
            null => null,
            { ValueKind: JsonValueKind.Number } value when value.TryGetInt64(out var number) => number,
            { } value => throw Invalid(value, name, "a whole number"),
        };

    public bool? Bit(string name) =>
        Find(name) switch
        {
            null => null,
            { ValueKind: JsonValueKind.True or JsonValueKind.False } value => value.GetBoolean(),
            { ValueKind: JsonValueKind.Number } value when value.GetDouble() is 0 or 1 => value.GetDouble() == 1,
            { } value => throw Invalid(value, name, "0, 1, false or true"),
        };

    public string[]? Strings(string name)
    {
        var self = this;
        return Items(name, "a list of strings")?.Select(item => self.AsString(item, name)).ToArray();
    }

    public double[]? Numbers(string name)
    {
        var self = this;
        return Items(name, "a list of numbers")
            ?.Select(item => self.AsNumber(item, name, "a list of numbers"))
            .ToArray();
    }

    /// <summary>
    /// An object with any names, whose values are strings. A whole number is taken as its digits, and null as left out.
    /// </summary>
    public List<KeyValuePair<string, string>>? Texts(string name)
    {
        var self = this;
        return Map(name, "an object of strings", value => self.AsId(value, name));
    }

    /// <summary>The same with numbers.</summary>
    public List<KeyValuePair<string, double>>? NamedNumbers(string name, string accepted)
    {
        var self = this;
        return Map(name, accepted, value => self.AsNumber(value, name, accepted));
    }

    public T? Object<T>(string name, Func<JsonFields, T> read) =>
        Find(name) is { } value ? read(Of<T>(value, prefix + name)) : default;

    public InvalidInputException Missing(string name, string accepted) =>
        element.TryGetProperty(name, out var given)
            ? Invalid(given, name, accepted)
            : ErrorCode.MissingField.At(prefix + name, $"{prefix}{name} is required.", accepted);

    private static string Decoded<T>(T source, Func<T, string> decode, string field)
    {
        try
        {
            return decode(source);
        }
        catch (InvalidOperationException)
        {
            throw new InvalidInputException(
                field,
                $"{field} is not valid Unicode: it holds half of a surrogate pair.",
                "valid Unicode text"
            );
        }
    }

    private JsonElement? Find(string name)
    {
        if (!names.Contains(name))
            throw new ArgumentException($"{name} was not declared.", nameof(name));
        return element.TryGetProperty(name, out var value) && value.ValueKind != JsonValueKind.Null ? value : null;
    }

    private List<KeyValuePair<string, T>>? Map<T>(string name, string accepted, Func<JsonElement, T> read)
    {
        if (Find(name) is not { } map)
            return null;
        if (map.ValueKind != JsonValueKind.Object)
            throw Invalid(map, name, accepted);

        List<KeyValuePair<string, T>> entries = [];
        foreach (
            var property in map.EnumerateObject().Where(property => property.Value.ValueKind != JsonValueKind.Null)
        )
        {
            entries.Add(new(Decoded(property, static property => property.Name, prefix + name), read(property.Value)));
        }
        return entries;
    }

    private JsonElement.ArrayEnumerator? Items(string name, string accepted) =>
        Find(name) switch
        {
            null => null,
            { ValueKind: JsonValueKind.Array } value => value.EnumerateArray(),
            { } value => throw Invalid(value, name, accepted),
        };

    private string AsId(JsonElement value, string name)
    {
        if (value.ValueKind != JsonValueKind.Number)
            return AsString(value, name);

        var digits = value.GetRawText();
        return digits.TrimStart('-').All(char.IsAsciiDigit)
            ? digits
            : throw Invalid(value, name, "a string, or a whole number without decimals");
    }

    private string AsString(JsonElement value, string name) =>
        value.ValueKind == JsonValueKind.String
            ? Decoded(value, static text => text.GetString()!, prefix + name)
            : throw Invalid(value, name, "a string");

    // 1e999 is valid JSON, and is read as infinity.
    private double AsNumber(JsonElement value, string name, string accepted) =>
        value.ValueKind == JsonValueKind.Number && value.TryGetDouble(out var number) && double.IsFinite(number)
            ? number
            : throw Invalid(value, name, accepted);

    private InvalidInputException Invalid(JsonElement value, string name, string accepted) =>
        new(prefix + name, $"{prefix}{name} cannot be {UserText.Quote(value.GetRawText())}.", accepted);

    private static class Declared<T>
    {
        public static readonly string[] Names =
        [
            .. typeof(T)
                .GetProperties(BindingFlags.Public | BindingFlags.Instance)
                .OrderBy(property => property.DeclaringType == typeof(T))
                .Select(property => JsonNamingPolicy.CamelCase.ConvertName(property.Name)),
        ];
    }
}
