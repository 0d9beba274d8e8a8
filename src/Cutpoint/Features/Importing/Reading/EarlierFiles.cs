using Cutpoint.Platform.Files;
using Cutpoint.Platform.Storage;

namespace Cutpoint.Features.Importing;

/// <summary>How a deployment's files were coded. It is read from the list of imports, without those that were undone.</summary>
internal sealed class EarlierFiles
{
    private EarlierFiles(List<ImportSummary> all, ImportSummary? history)
    {
        All = all;
        History = history;
    }

    /// <summary>Newest first.</summary>
    public IReadOnlyList<ImportSummary> All { get; }

    /// <summary>The newest file with confidences whose scale had to be given, or else the newest with confidences.</summary>
    public ImportSummary? History { get; }

    /// <summary>The newest file whose outcomes had to be listed.</summary>
    public ImportSummary? WithListedOutcomes =>
        All.FirstOrDefault(file => file.Options.ContainsKey("positive") || file.Options.ContainsKey("negative"));

    public static async Task<EarlierFiles> OfAsync(ImportStore imports, long deploymentId)
    {
        var files = (await imports.ListAsync(deploymentId, before: null, limit: int.MaxValue))
            .Where(file => file is { UndoneVersion: null, Detail: not null })
            .Select(file => (Summary: ImportSummary.FromJson(file.Detail!), HasCases: file.NewCases is not null))
            .Where(file => file.Summary.Model is null)
            .ToList();
        var histories = files.Where(file => file.HasCases).Select(file => file.Summary).ToList();
        var history = histories.Find(file => file.Scales().Values.Any(scale => !scale.IsPlain || scale.IsComplement));
        return new EarlierFiles(files.ConvertAll(file => file.Summary), history ?? histories.FirstOrDefault());
    }

    /// <summary>The newest file that was read with this option.</summary>
    public ImportSummary? With(string option) => All.FirstOrDefault(file => file.Options.ContainsKey(option));

    /// <summary>The groups that were last named, as far as a file has their columns; null if it has none of them.</summary>
    public string? GroupsAmong(IEnumerable<string> columns)
    {
        var named = With("groups")?.Options["groups"].Split(',', StringSplitOptions.TrimEntries) ?? [];
        return named.Intersect(columns, StringComparer.OrdinalIgnoreCase).ToList() is [_, ..] present
            ? string.Join(',', present)
            : null;
    }

    /// <summary>The newest file in which one of these values meant the other outcome, with the value as it was read there.</summary>
    public (ImportSummary File, OutcomeValue Value)? OppositeOf(IReadOnlyList<OutcomeValue> values)
    {
        var opposites =
            from file in All
            from earlier in file.OutcomeValues
            where
                values.Any(value =>
                    value.Y == 1 - earlier.Y
                    && value.Y is not null
                    && OutcomeCoding.KeyOf(value.Value) == OutcomeCoding.KeyOf(earlier.Value)
                )
            select ((ImportSummary, OutcomeValue)?)(file, earlier);
        return opposites.FirstOrDefault();
    }
}
