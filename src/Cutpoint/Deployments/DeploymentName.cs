using Cutpoint.Core;

namespace Cutpoint.Deployments;

internal static class DeploymentName
{
    public const string Default = "default";

    /// <summary>The name as it is stored, in lower case; the default if none is given.</summary>
    public static string Parse(string? name) => name switch
    {
        null => Default,
        { Length: >= 1 and <= 64 } when char.IsAsciiLetterOrDigit(name[0]) && name.All(c => char.IsAsciiLetterOrDigit(c) || c is '-' or '_' or '.') => name.ToLowerInvariant(),
        _ => throw new InvalidInputException("deployment", $"{UserText.Quote(name)} cannot name a deployment.", "1 to 64 of a-z 0-9 - _ . starting with a letter or digit"),
    };
}
