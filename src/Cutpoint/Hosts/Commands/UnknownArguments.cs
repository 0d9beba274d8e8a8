using System.CommandLine;
using System.CommandLine.Parsing;
using Cutpoint.Core;
using Fastenshtein;

namespace Cutpoint.Hosts.Commands;

/// <summary>
/// The parser lets every unknown word through, so that settings can reach ASP.NET Core. This finds those that are not
/// settings either.
/// </summary>
internal static class UnknownArguments
{
    /// <summary>A message that names the first, and the nearest word that is known; null if there is none.</summary>
    public static string? In(ParseResult parsed)
    {
        // An unknown option in front of a command's file is taken for the file.
        var takenForValues = parsed
            .CommandResult.Children.OfType<ArgumentResult>()
            .SelectMany(argument => argument.Tokens, (_, token) => token.Value)
            .Where(word =>
                word.StartsWith("--", StringComparison.Ordinal)
                && !parsed.Tokens.Any(token => token.Type == TokenType.DoubleDash)
            );
        if ((takenForValues.FirstOrDefault() ?? SettingArguments.FirstOther(parsed)) is not { } unknown)
            return null;

        // What follows = may be a secret.
        var word = unknown.Split('=')[0];
        var suggestion = Nearest(word, parsed.CommandResult.Command) is { } known
            ? $"Did you mean {known}?"
            : "See --help.";
        return $"{UserText.Quote(word)} is not a command, an option or a setting with a value. {suggestion}";
    }

    private static string? Nearest(string word, Command command)
    {
        var bare = word.TrimStart('-').ToLowerInvariant();
        var names = command
            .Options.Select(option => option.Name)
            .Concat(command.Subcommands.Select(other => other.Name));
        var nearest = names
            .Select(name => (Name: name, Distance: Levenshtein.Distance(bare, name.TrimStart('-'))))
            .Where(each =>
                each.Distance <= Math.Min(3, (bare.Length + 1) / 2)
                || (bare.Length > 2 && each.Name.Contains(bare, StringComparison.Ordinal))
            )
            .OrderBy(each => each.Distance);
        return nearest.Select(each => each.Name).FirstOrDefault();
    }
}
