using System.CommandLine;
using System.Text.Json.Nodes;
using Cutpoint.Core.Warnings;
using Cutpoint.Features.Administration;
using Cutpoint.Hosts.Commands;

namespace Cutpoint.Tests.Architecture;

/// <summary>The tables of the manual that are generated from their declarations.</summary>
public class ReferenceTests
{
    [Fact]
    public void The_manual_lists_the_warnings_of_the_catalogue()
    {
        Places[] places = [Places.Backtest, Places.Import, Places.Report, Places.Policy];
        string Where(Check check) =>
            string.Join(", ", places.Where(place => check.Places.HasFlag(place))).ToLowerInvariant();

        AssertTable(
            "| code | when | where |",
            Catalogue.All.Select(check => $"| `{check.Code}` | {check.When} | {Where(check)} |")
        );
    }

    [Fact]
    public void The_manual_lists_the_settings_as_they_are_declared()
    {
        static string RangeOf(Setting setting) =>
            setting.Declared.Range switch
            {
                SettingRange.Probability => " From 0 to 1.",
                SettingRange.Bit => " 0 or 1.",
                SettingRange.Text => $" Up to {SettingsRequest.MaxTextCharacters} characters.",
                _ => "",
            };

        AssertTable(
            "| field | default | needs approval | |",
            from each in Setting.All
            let approval = each.Declared.NeedsApproval ? "yes" : ""
            select $"| `{each.Name}` | {each.Declared.Initially} | {approval} | {each.Declared.Description}{RangeOf(each)} |"
        );
    }

    [Fact]
    public void The_manual_lists_the_routes_of_the_api_document()
    {
        var paths = JsonNode.Parse(File.ReadAllText(Path.Combine(Needs.Repository, "docs", "openapi.json")))["paths"];

        AssertTable(
            "| route | job |",
            from path in paths.AsObject()
            from method in path.Value.AsObject()
            select $"| `{method.Key.ToUpperInvariant()} {path.Key}` | {method.Value["summary"]} |"
        );
    }

    [Fact]
    public void The_manual_lists_the_options_of_every_command()
    {
        static IEnumerable<(string Command, Option Option)> OptionsOf(
            System.CommandLine.Command command,
            string name
        ) =>
            command
                .Options.Select(option => (name, option))
                .Concat(command.Subcommands.SelectMany(each => OptionsOf(each, $"{name} {each.Name}")));

        AssertTable(
            "| option | commands | |",
            from each in CommandLine.Root().Subcommands.SelectMany(command => OptionsOf(command, command.Name))
            group each.Command by (each.Option.Name, each.Option.Description) into alike
            select $"| `{alike.Key.Name}` | {string.Join(", ", alike)} | {alike.Key.Description} |"
        );
    }

    private static void AssertTable(string heading, IEnumerable<string> rows)
    {
        var path = Path.Combine(Needs.Repository, "docs", "reference.md");
        var lines = File.ReadAllLines(path);
        var first = Array.IndexOf(lines, heading) + 2;
        string[] wanted = [.. lines[..first], .. rows, .. lines.Skip(first).SkipWhile(line => line.StartsWith('|'))];
        if (Environment.GetEnvironmentVariable("CUTPOINT_UPDATE_OPENAPI") is not null)
            File.WriteAllLines(path, wanted);

        Assert.True(
            wanted.SequenceEqual(File.ReadAllLines(path)),
            "docs/reference.md has drifted. Run this test with CUTPOINT_UPDATE_OPENAPI=1 and review the change."
        );
    }
}
