using System.CommandLine;
using Cutpoint.Core;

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

    public static string[] Of(ParseResult parsed)
    {
        List<string> settings = parsed.GetValue(Urls) is { } urls ? [$"urls={urls}"] : [];
        var tokens = new Queue<string>(parsed.UnmatchedTokens);
        while (tokens.TryDequeue(out var token))
        {
            var parts = token.TrimStart('-').Split('=', 2);
            var isSetting = parts[0].Contains(':') || HostSettings.Contains(parts[0], StringComparer.OrdinalIgnoreCase);
            if (!isSetting || (parts.Length == 1 && tokens.Count == 0))
            {
                throw new InvalidInputException(
                    "command",
                    $"{UserText.Quote(token.Split('=')[0])} is not a command, an option or a setting with a value.",
                    "what --help lists, or --Section:Key=value"
                );
            }

            settings.Add($"{parts[0]}={(parts.Length == 2 ? parts[1] : tokens.Dequeue())}");
        }

        return [.. settings];
    }
}
