using System.Text.RegularExpressions;

namespace Cutpoint.Tests.Commands;

/// <summary>Runs the commands of each guide in a shell, beside a running service.</summary>
public partial class GuideTests
{
    private static readonly string Folder = Path.Combine(Needs.Repository, "docs", "guides");

    /// <summary>What the reader is led to expect.</summary>
    private static readonly Dictionary<string, string[]> Expected = new()
    {
        ["pilot.md"] = ["For a pilot, ask where the model says", "\"ask\":true", "\"level\":null"],
        ["ward.md"] = ["What it gains", "/case/sepsis/", "sepsis: 1 decisions recomputed, 0 mismatches"],
        ["lender.md"] = ["in the unit of the stakes", "\"exploreMaxLoss\":5000", "\"learned\":1,"],
        ["trial.md"] = ["\"shown\":false", "\"trial\":{", "visit-1"],
        ["new-model.md"] =
        [
            "\"difference\":",
            "\"models\":[\"v1\",\"v2\"]",
            "ward: 1 decisions recomputed, 0 mismatches",
        ],
        ["erasure.md"] = ["Asked to be forgotten", "clinic: 1 decisions recomputed, 0 mismatches"],
    };

    public static TheoryData<string> Guides => [.. Directory.GetFiles(Folder).Select(Path.GetFileName)];

    [Theory]
    [MemberData(nameof(Guides))]
    public async Task The_commands_of_a_guide_work_as_they_are_written(string guide)
    {
        using var store = new Store(Engine.Sqlite);
        await using var service = await store.HostAsync();
        var blocks = Block()
            .Matches(await File.ReadAllTextAsync(Path.Combine(Folder, guide)))
            .Select(block => block.Groups[1].Value);
        var start = Command.Cutpoint([], store.Settings);
        var script = $$"""
            set -eo pipefail
            cutpoint() { dotnet '{{start.ArgumentList[0]}}' "$@"; }
            curl() { '{{Needs.Program("curl")}}' --silent --fail-with-body "$@"; }
            {{string.Concat(blocks).Replace("localhost:5080", service.Url)}}
            """;
        (start.FileName, start.WorkingDirectory) = (Needs.Program("bash"), store.Folder);
        start.ArgumentList[0] = store.Write("guide.sh", script);

        var run = (await Command.RunAsync(start)).Succeeded();

        Assert.All(Expected[guide], part => Assert.Contains(part, run.Output));
    }

    [GeneratedRegex("```sh\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex Block();
}
