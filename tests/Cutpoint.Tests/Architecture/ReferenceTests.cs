using Cutpoint.Core.Warnings;
using Cutpoint.Features.Administration;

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
            "warnings.md",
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
            "api.md",
            "| field | default | needs approval | |",
            from each in Setting.All
            let approval = each.Declared.NeedsApproval ? "yes" : ""
            select $"| `{each.Name}` | {each.Declared.Initially} | {approval} | {each.Declared.Description}{RangeOf(each)} |"
        );
    }

    private static void AssertTable(string page, string heading, IEnumerable<string> rows)
    {
        var path = Path.Combine(Needs.Repository, "docs", page);
        var lines = File.ReadAllLines(path);
        var first = Array.IndexOf(lines, heading) + 2;
        string[] wanted = [.. lines[..first], .. rows, .. lines.Skip(first).SkipWhile(line => line.StartsWith('|'))];
        if (Environment.GetEnvironmentVariable("CUTPOINT_UPDATE_OPENAPI") is not null)
            File.WriteAllLines(path, wanted);

        Assert.True(
            wanted.SequenceEqual(File.ReadAllLines(path)),
            $"docs/{page} has drifted. Run this test with CUTPOINT_UPDATE_OPENAPI=1 and review the change."
        );
    }
}
