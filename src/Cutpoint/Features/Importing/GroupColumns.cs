using Cutpoint.Core;
using Cutpoint.Core.Judging;
using Cutpoint.Deployments;
using Cutpoint.Platform.Files;

namespace Cutpoint.Features.Importing;

/// <summary>Reads a row's groups. Rows share the texts of their values, and often the whole list.</summary>
internal sealed class GroupColumns(Table table, FileSettings settings)
{
    private const int MaxRemembered = 10_000;

    private readonly List<FileColumn> columns = settings.Groups is { } named
        ? [.. named.Select(name => table.Find("groups", name)!).Distinct()]
        :
        [
            .. table
                .Columns()
                .Where(column => column.Name.StartsWith(FileSettings.GroupPrefix, StringComparison.Ordinal)),
        ];

    private readonly Dictionary<string, GroupValue[]> remembered = [];

    public bool Any => columns.Count > 0;

    /// <summary>Every different one of the rows so far.</summary>
    public HashSet<GroupValue> Seen { get; } = [];

    public GroupValue[] Read(Row row)
    {
        if (!Any)
            return [];

        var key = string.Join('\n', columns.Select(column => column.In(row)));
        if (remembered.TryGetValue(key, out var groups))
            return groups;

        groups = CaseGroups.Of(
            columns
                .SelectMany(column => GroupIn(row, column))
                .Select(each => KeyValuePair.Create(each.Group, each.Value))
        );
        if (!Seen.IsSupersetOf(groups))
        {
            Seen.UnionWith(groups);
            CheckLimits();
        }

        groups = Array.ConvertAll(groups, each => Seen.TryGetValue(each, out var first) ? first : each);
        if (remembered.Count < MaxRemembered)
            remembered[key] = groups;
        return groups;
    }

    private static GroupValue[] GroupIn(Row row, FileColumn column)
    {
        var name = column.Name.StartsWith(FileSettings.GroupPrefix, StringComparison.Ordinal)
            ? column.Name[FileSettings.GroupPrefix.Length..]
            : column.Name;
        try
        {
            return CaseGroups.Of([new(name, SpreadsheetText.Unprotect(column.In(row)))]);
        }
        catch (InvalidInputException error)
        {
            throw CellReader.Invalid(row, column, "cannot be the value of a group.", error.Accepted);
        }
    }

    /// <summary>Skipping the rows past a limit would leave out cases for what never affects a decision.</summary>
    private void CheckLimits()
    {
        try
        {
            CaseGroups.CheckLimits(Seen);
        }
        catch (InvalidInputException error)
        {
            throw new FatalFileException(error);
        }
    }
}
