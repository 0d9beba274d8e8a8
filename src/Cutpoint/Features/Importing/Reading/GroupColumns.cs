using Cutpoint.Core;
using Cutpoint.Core.Judging;
using Cutpoint.Core.Sampling;
using Cutpoint.Deployments;
using Cutpoint.Platform.Files;

namespace Cutpoint.Features.Importing;

/// <summary>Reads a row's groups.</summary>
internal sealed class GroupColumns(Table table, FileSettings settings, GroupTable values)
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

    private readonly Dictionary<string, GroupKeys> remembered = [];

    public bool Any => columns.Count > 0;

    public GroupKeys Read(Row row)
    {
        if (!Any)
            return default;

        var cells = string.Join('\n', columns.Select(column => column.In(row)));
        if (remembered.TryGetValue(cells, out var keys))
            return keys;

        var known = values.All.Count;
        var given = columns.SelectMany(column => GroupIn(row, column));
        keys = values.KeysOf(CaseGroups.Of(given.Select(each => KeyValuePair.Create(each.Group, each.Value))));
        if (values.All.Count > known)
            CheckLimits();
        if (remembered.Count < MaxRemembered)
            remembered[cells] = keys;
        return keys;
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
            CaseGroups.CheckLimits(values.All);
        }
        catch (InvalidInputException error)
        {
            throw new FatalFileException(error);
        }
    }
}
