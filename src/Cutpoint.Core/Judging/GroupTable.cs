using Cutpoint.Core.Sampling;

namespace Cutpoint.Core.Judging;

/// <summary>Numbers the values of groups, so that each text is held once however many cases have it.</summary>
internal sealed class GroupTable
{
    private const int Bits = 16;

    private readonly Dictionary<GroupValue, ushort> numbers = [];
    private readonly List<GroupValue> values = [];

    public IReadOnlyList<GroupValue> All => values;

    /// <param name="groups">At most eight.</param>
    public GroupKeys KeysOf(IEnumerable<GroupValue> groups)
    {
        UInt128 packed = 0;
        foreach (var group in groups)
        {
            if (numbers.TryAdd(group, checked((ushort)(values.Count + 1))))
                values.Add(group);
            packed = (packed << Bits) | numbers[group];
        }

        return new GroupKeys(packed);
    }

    public GroupValue[] ValuesOf(GroupKeys keys)
    {
        var packed = keys.Packed;
        if (packed == 0)
            return [];

        var groups = new GroupValue[((int)UInt128.Log2(packed) / Bits) + 1];
        for (var index = groups.Length - 1; index >= 0; index--, packed >>= Bits)
            groups[index] = values[(ushort)packed - 1];
        return groups;
    }
}
