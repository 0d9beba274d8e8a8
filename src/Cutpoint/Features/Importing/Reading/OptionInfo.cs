using System.ComponentModel;
using System.Reflection;
using Microsoft.AspNetCore.Mvc;

namespace Cutpoint.Features.Importing;

/// <summary>
/// One property of <see cref="ReadOptions"/> or <see cref="ImportOptions"/>. It has the same name and help in a query,
/// on the command line and on record.
/// </summary>
internal sealed record OptionInfo(string Name, string Help, PropertyInfo Property)
{
    public static IEnumerable<OptionInfo> AllOf(Type target) =>
        from property in target.GetProperties()
        select new OptionInfo(
            property.GetCustomAttribute<FromQueryAttribute>()!.Name!,
            property.GetCustomAttribute<DescriptionAttribute>()!.Description,
            property
        );

    /// <summary>The names and values of those that were given.</summary>
    public static IEnumerable<KeyValuePair<string, string>> GivenIn(object target) =>
        from info in AllOf(target.GetType())
        let value = info.Property.GetValue(target)
        where value is not null
        select KeyValuePair.Create(info.Name, value is bool isOn ? (isOn ? "true" : "false") : $"{value}");
}
