using System.ComponentModel;
using System.Reflection;
using Microsoft.AspNetCore.Mvc;

namespace Cutpoint.Features.History;

/// <summary>
/// One property of <see cref="FileChoices"/> or <see cref="ImportChoices"/>. It has the same name and help in a query,
/// on the command line and on record.
/// </summary>
internal sealed record Choice(string Name, string Help, PropertyInfo Property)
{
    public static IEnumerable<Choice> AllOf(Type choices) =>
        from property in choices.GetProperties()
        select new Choice(
            property.GetCustomAttribute<FromQueryAttribute>()!.Name!,
            property.GetCustomAttribute<DescriptionAttribute>()!.Description,
            property
        );

    /// <summary>The names and values of those that were given.</summary>
    public static IEnumerable<KeyValuePair<string, string>> GivenIn(object choices) =>
        from choice in AllOf(choices.GetType())
        let value = choice.Property.GetValue(choices)
        where value is not null
        select KeyValuePair.Create(choice.Name, value is bool isOn ? (isOn ? "true" : "false") : $"{value}");
}
