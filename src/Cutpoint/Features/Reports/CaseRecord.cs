using Cutpoint.Core.Judging;
using Cutpoint.Core.Sampling;
using Cutpoint.Core.Timing;
using Cutpoint.Deployments;
using Cutpoint.Platform.Files;
using Cutpoint.Platform.Storage;

namespace Cutpoint.Features.Reports;

/// <summary>A deployment's cases, read once and as of one moment.</summary>
internal sealed class CaseRecord : IDisposable
{
    /// <summary>Saves parsing where cases are alike. There can be as many combinations of groups as cases.</summary>
    private const int MaxRememberedGroups = 2000;

    private readonly Dictionary<string, GroupKeys> remembered = [];
    private readonly List<(Func<CaseOnRecord, int?> Score, CaseSpool Cases)> views = [];

    /// <summary>Each with the score that it was stored with.</summary>
    public CaseSpool All { get; } = new();

    public GroupTable Groups => All.Groups;

    /// <summary>The latest <see cref="KnownFrom"/> of them all.</summary>
    public long AllKnownFrom { get; private set; } = long.MinValue;

    /// <summary>A case from a file may have only its day.</summary>
    public static long KnownFrom(in Case each) => each.Decision is null ? Moment.StartOf(each.Day) : each.DecidedAt;

    /// <summary>The cases with another score, and without those that lack it. It is filled by the reading.</summary>
    public CaseSpool With(Func<CaseOnRecord, int?> score)
    {
        views.Add((score, new CaseSpool()));
        return views[^1].Cases;
    }

    public async Task ReadAsync(IAsyncEnumerable<CaseOnRecord> cases)
    {
        await foreach (var stored in cases)
        {
            var each = stored.WithoutGroups() with { Groups = stored.Groups is { } json ? KeysOf(json) : default };
            All.Add(each);
            AllKnownFrom = Math.Max(AllKnownFrom, KnownFrom(each));
            foreach (var (score, view) in views)
            {
                if (score(stored) is { } b)
                    view.Add(each with { B = b });
            }
        }
    }

    public void Dispose()
    {
        All.Dispose();
        views.ForEach(view => view.Cases.Dispose());
    }

    private GroupKeys KeysOf(string json)
    {
        if (remembered.TryGetValue(json, out var keys))
            return keys;
        keys = Groups.KeysOf(CaseGroups.FromJson(json));
        if (remembered.Count < MaxRememberedGroups)
            remembered[json] = keys;
        return keys;
    }
}
