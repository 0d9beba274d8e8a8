using System.Reflection;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;

namespace Cutpoint.Features.Backtests;

internal static class StoredReport
{
    /// <summary>Writes each sentence as its template, so that it can later be shown in any team's words. Reading gives both back.</summary>
    public static JsonSerializerOptions Json { get; } =
        new(JsonSerializerOptions.Web)
        {
            TypeInfoResolver = new DefaultJsonTypeInfoResolver { Modifiers = { WriteTemplates } },
        };

    private static void WriteTemplates(JsonTypeInfo type)
    {
        const BindingFlags Internal = BindingFlags.Instance | BindingFlags.NonPublic | BindingFlags.IgnoreCase;
        foreach (var property in type.Properties)
        {
            if (type.Type.GetProperty($"{property.Name}Template", Internal) is { } template)
                property.Get = template.GetValue;
        }
    }
}
