using System.CommandLine;

namespace Cutpoint.Hosts.Commands;

/// <summary>
/// Lets `--Section:Key value` through to ASP.NET Core's configuration, and nothing that is merely mistyped.
/// </summary>
internal static class SettingArguments
{
    private static readonly string[] HostSettings =
    [
        "urls",
        "environment",
        "contentRoot",
        "applicationName",
        "http_ports",
        "https_ports",
        "AllowedHosts",
    ];

    public static Option<string> Urls { get; } =
        new("--urls")
        {
            Description = "Addresses to listen on, separated by semicolons. [default: http://localhost:5080]",
        };

    public static string[] Of(ParseResult parsed) =>
        [
            .. parsed.GetValue(Urls) is { } urls ? new[] { $"urls={urls}" } : [],
            .. Unmatched(parsed).Select(each => each.Setting!),
        ];

    /// <summary>The first word that the parser did not know and that is no setting with a value.</summary>
    public static string? FirstOther(ParseResult parsed) =>
        Unmatched(parsed).Where(each => each.Setting is null).Select(each => each.Word).FirstOrDefault();

    private static IEnumerable<(string Word, string? Setting)> Unmatched(ParseResult parsed)
    {
        var words = new Queue<string>(parsed.UnmatchedTokens);
        while (words.TryDequeue(out var word))
        {
            var parts = word.TrimStart('-').Split('=', 2);
            var isSetting = parts[0].Contains(':') || HostSettings.Contains(parts[0], StringComparer.OrdinalIgnoreCase);
            var hasValue = parts.Length == 2 || words.Count > 0;
            yield return (
                word,
                isSetting && hasValue ? $"{parts[0]}={(parts.Length == 2 ? parts[1] : words.Dequeue())}" : null
            );
        }
    }
}
