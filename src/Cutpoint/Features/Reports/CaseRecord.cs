using Cutpoint.Core.Judging;
using Cutpoint.Core.Sampling;
using Cutpoint.Core.Timing;
using Cutpoint.Deployments;
using Cutpoint.Platform.Files;
using Cutpoint.Platform.Storage;

namespace Cutpoint.Features.Reports;

/// <summary>A deployment's cases, read once and as of one moment.</summary>
internal sealed class CaseRecord : IAsyncDisposable
{
    private const int ManyCases = 100_000;

    /// <summary>Saves parsing where cases are alike. There can be as many combinations of groups as cases.</summary>
    private const int MaxRememberedGroups = 2000;

    private readonly Dictionary<string, GroupKeys> remembered = [];
    private readonly List<(Func<CaseOnRecord, int?> Score, CaseSpool Cases)> views = [];
    private readonly TaskCompletionSource many = new(TaskCreationOptions.RunContinuationsAsynchronously);

    /// <summary>Each with the score that it was stored with.</summary>
    public CaseSpool All { get; } = new();

    /// <summary>Whole only once the reading has ended, as are the next two.</summary>
    public GroupTable Groups => All.Groups;

    /// <summary>The latest <see cref="KnownFrom"/> of them all.</summary>
    public long AllKnownFrom { get; private set; } = long.MinValue;

    /// <summary>The same for those that have an outcome or a last contact.</summary>
    public long EndedKnownFrom { get; private set; } = long.MinValue;

    /// <summary>Ends once the record has turned out to be large, and otherwise never.</summary>
    public Task Large => many.Task;

    /// <summary>A case from a file may have only its day.</summary>
    public static long KnownFrom(in Case each) => each.Decision is null ? Moment.StartOf(each.Day) : each.DecidedAt;

    /// <summary>The cases with another score, and without those that lack it. It is filled by the reading.</summary>
    public CaseSpool With(Func<CaseOnRecord, int?> score)
    {
        views.Add((score, new CaseSpool()));
        return views[^1].Cases;
    }

    /// <summary>The cases can be gone through meanwhile.</summary>
    public Task ReadAsync(IAsyncEnumerable<CaseOnRecord> cases)
    {
        All.Filling = Task.Run(() => FillAsync(cases));
        views.ForEach(view => view.Cases.Filling = All.Filling);
        return All.Filling;
    }

    public async ValueTask DisposeAsync()
    {
        await All.Filling.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        All.Dispose();
        views.ForEach(view => view.Cases.Dispose());
    }

    private async Task FillAsync(IAsyncEnumerable<CaseOnRecord> cases)
    {
        await foreach (var stored in cases)
        {
            var each = stored.WithoutGroups() with { Groups = stored.Groups is { } json ? KeysOf(json) : default };
            All.Add(each);
            AllKnownFrom = Math.Max(AllKnownFrom, KnownFrom(each));
            if (each.Y is not null || each.OutcomeAt is not null)
                EndedKnownFrom = Math.Max(EndedKnownFrom, KnownFrom(each));
            foreach (var (score, view) in views)
            {
                if (score(stored) is { } b)
                    view.Add(each with { B = b });
            }

            if (All.Count == ManyCases)
                many.SetResult();
        }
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
