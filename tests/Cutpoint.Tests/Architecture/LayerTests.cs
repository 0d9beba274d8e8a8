using ArchUnitNET.Loader;

namespace Cutpoint.Tests.Architecture;

/// <summary>
/// Keeps one direction through the code. A folder is a namespace, which its subfolders may share, and docs/architecture.md has the layers.
/// </summary>
public class LayerTests
{
    private static readonly string[] LayersFromBelow = ["Core", "Platform", "Deployments", "Features", "Hosts"];

    /// <summary>Each pair of a folder and a namespace that its compiled code uses.</summary>
    private static readonly (string From, string To)[] Uses =
    [
        .. new ArchLoader()
            .LoadAssemblies(typeof(Core.Utility).Assembly, typeof(Deployments.LogProjection).Assembly)
            .Build()
            .Types.SelectMany(
                type => type.Dependencies,
                (type, use) => (From: type.Namespace.FullName, To: use.Target.Namespace?.FullName ?? "")
            )
            .Where(use =>
                IsOurs(use.From) && use.From != use.To && !use.From.EndsWith(".Migrations", StringComparison.Ordinal)
            )
            .Distinct(),
    ];

    [Fact]
    public void No_folder_uses_a_layer_above_its_own()
    {
        Assert.All(Uses, use => Assert.InRange(LayerOf(use.From), 0, LayersFromBelow.Length - 1));
        Assert.DoesNotContain(Uses, use => IsOurs(use.To) && LayerOf(use.To) > LayerOf(use.From));
    }

    [Fact]
    public void No_folders_use_each_other_in_a_circle()
    {
        // Released public types bind these two: a Utility weighs a Tally, and a CountTree holds a Utility.
        var left = Uses.Where(use => IsOurs(use.To) && use is not ("Cutpoint.Core", "Cutpoint.Core.Counting")).ToList();
        Assert.NotEmpty(left);

        // What stands on nothing that is left is in no circle, and neither is what nothing stands on.
        bool IsLooseEnd((string From, string To) use) =>
            !left.Exists(next => next.From == use.To) || !left.Exists(previous => previous.To == use.From);
        while (left.Exists(IsLooseEnd))
            left = left.FindAll(use => !IsLooseEnd(use));

        Assert.Empty(left);
    }

    [Fact]
    public void Storage_and_files_know_nothing_of_http_or_of_callers()
    {
        string[] plain = ["Cutpoint.Platform.Storage", "Cutpoint.Platform.Files", "Cutpoint.Platform.Errors"];
        string[] web = ["Cutpoint.Platform.Http", "Cutpoint.Platform.Access", "Microsoft.AspNetCore"];

        Assert.DoesNotContain(Uses, use => plain.Any(use.From.StartsWith) && web.Any(use.To.StartsWith));
    }

    private static bool IsOurs(string name) => name.StartsWith("Cutpoint.", StringComparison.Ordinal);

    private static int LayerOf(string name) => Array.IndexOf(LayersFromBelow, name.Split('.')[1]);
}
