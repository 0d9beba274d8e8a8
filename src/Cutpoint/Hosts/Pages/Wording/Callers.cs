namespace Cutpoint.Hosts.Pages.Wording;

internal static class Callers
{
    /// <summary>The name with the id, since two people can have one name.</summary>
    public static string Who(this IReadOnlyDictionary<string, string> names, string caller) =>
        names.TryGetValue(caller, out var name) ? $"{name} ({caller})" : caller;
}
