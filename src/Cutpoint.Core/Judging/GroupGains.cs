using System.Runtime.InteropServices;

namespace Cutpoint.Core.Judging;

/// <summary>A scorer for each value of each group, for what a rule gains there where cases have stakes.</summary>
/// <param name="values">All that the cases can have.</param>
internal sealed class GroupGains(Utility utility, IEnumerable<GroupValue> values)
{
    private readonly string[] names = [.. values.Select(each => each.Group).Distinct()];
    private readonly Dictionary<GroupValue, Scorer> byKey = [];
    private readonly Dictionary<GroupValue, Scorer> bySpelling = [];

    /// <summary>Each value that a case has had, in its first spelling.</summary>
    public IEnumerable<(GroupValue Value, Scorer Scorer)> All =>
        bySpelling.Select(each => (each.Key, each.Value)).DistinctBy(each => each.Value);

    /// <summary>Those that a case in these groups is to be added to.</summary>
    public IEnumerable<Scorer> ScorersOf(IReadOnlyList<GroupValue> groups) =>
        from name in names
        let missing = new GroupValue(name, GroupResult.Missing)
        select ScorerOf(groups.FirstOrDefault(each => each.Group == name, missing));

    public Scorer ScorerOf(GroupValue value)
    {
        if (bySpelling.TryGetValue(value, out var known))
            return known;

        var key = value with { Value = GroupMeter.KeyOf(value.Value) };
        return bySpelling[value] = CollectionsMarshal.GetValueRefOrAddDefault(byKey, key, out _) ??=
            new Scorer(utility);
    }
}
