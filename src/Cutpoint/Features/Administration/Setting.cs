using System.ComponentModel;
using System.Reflection;
using System.Text.Json;
using Cutpoint.Platform.Http;

namespace Cutpoint.Features.Administration;

/// <summary>The range of a setting, where its type does not say it.</summary>
internal enum SettingRange
{
    OfItsType,
    Text,
    Probability,
    Date,
    Bit,

    /// <summary>Two probabilities.</summary>
    Band,

    /// <summary>An amount from 0 up, of which the largest means none.</summary>
    Cap,
}

/// <summary>
/// Declares a property of <see cref="SettingsRequest"/> as a setting. Its field in the API, its line in the log, its row in
/// the manual and, if it has a label, its field in the console all follow from this.
/// </summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class SettingAttribute(string description) : DescriptionAttribute(description)
{
    public string Initially { get; init; } = "none";

    public SettingRange Range { get; init; }

    /// <summary>Where approval is required, a change reaches decisions only through an approved proposal.</summary>
    public bool NeedsApproval { get; init; }

    /// <summary>What the log calls it; null if it is not stored under its own name.</summary>
    public string? Noun { get; init; }

    /// <summary>Null if the console has a control of its own for it, or none.</summary>
    public string? Label { get; init; }

    public string? Hint { get; init; }
}

internal sealed record Setting(string Name, SettingAttribute Declared, PropertyInfo Property)
{
    public static IReadOnlyList<Setting> All { get; } =
    [
        .. from property in typeof(SettingsRequest).GetProperties()
        select new Setting(
            JsonNamingPolicy.CamelCase.ConvertName(property.Name),
            property.GetCustomAttribute<SettingAttribute>()!,
            property
        ),
    ];

    public static Setting Named(string name) => All.Single(setting => setting.Name == name);

    public object? ValueIn(DeploymentView? view) =>
        view is null ? null : typeof(DeploymentView).GetProperty(Property.Name)!.GetValue(view);

    /// <summary>Null if it was left out.</summary>
    public object? Read(JsonFields json)
    {
        var type = Nullable.GetUnderlyingType(Property.PropertyType) ?? Property.PropertyType;
        return Type.GetTypeCode(type) switch
        {
            _ when Declared.Range == SettingRange.Bit => Bit.Of(json.Bit(Name)),
            TypeCode.String => json.String(Name),
            TypeCode.Boolean => json.Bit(Name),
            TypeCode.Double => json.Number(Name, "a number from 0 to 1"),
            TypeCode.Decimal => json.Decimal(Name, "a number from 0 up"),
            TypeCode.Int32 => json.WholeNumber(Name) is { } whole ? int.CreateSaturating(whole) : null,
            _ when type == typeof(IReadOnlyList<string>) => json.Strings(Name),
            _ when type == typeof(IReadOnlyList<double>) => json.Numbers(Name),
            _ when type == typeof(UtilityRequest) => json.Object(Name, UtilityRequest.Read),
            _ when type == typeof(WordsRequest) => json.Object(Name, words => WordsRequest.Read(words.String)),
            _ => json.Object(Name, CdsHooksRequest.Read),
        };
    }
}
