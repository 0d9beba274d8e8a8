using System.Runtime.InteropServices;
using Cutpoint.Core;
using Cutpoint.Core.Learning;
using Cutpoint.Features.Administration;
using Cutpoint.Platform.Concurrency;
using Cutpoint.Platform.Files;

namespace Cutpoint.Features.Importing;

/// <summary>Fits the levels of a new deployment or a backtest to the h of its file.</summary>
internal static class LevelFitting
{
    /// <summary>The same settings, with a wish for fitted levels replaced by the levels themselves.</summary>
    public static async Task<SettingsRequest> ApplyAsync(SettingsRequest wanted, SourceFile file, FileSettings settings)
    {
        if (wanted is not { FitLevels: true, Levels: null, Edges: null })
            return wanted;

        var levels = await DedicatedThread.RunAsync(() => Fit(file.Content, settings));
        return wanted with
        {
            FitLevels = null,
            Levels = levels.Names,
            Edges = [.. levels.Edges.Select(Millionths.ToDouble)],
        };
    }

    /// <summary>The default levels if the file uses their names. Bad cells are left to the reading that follows.</summary>
    public static Levels Fit(Stream file, FileSettings settings)
    {
        var table = Table.Open(file, settings, "h", "b", "y");
        var column = table.Confidences();
        var scale = settings.Scales()["h"];
        Dictionary<int, long> counts = [];
        foreach (var cell in table.Rows().Select(column.In).Where(cell => !NoAnswer.IsNamed(cell, settings)))
        {
            if (scale.ChanceOf(cell.Trim()) is >= 0 and <= 1 and var h)
                CollectionsMarshal.GetValueRefOrAddDefault(counts, Millionths.FromProbability(h, "h"), out _)++;
            else if (Levels.Default.Contains(Table.Tidy(cell)))
                return Levels.Default;
        }

        return FittedLevels.For([.. counts.Select(each => (each.Key, each.Value))]);
    }
}
