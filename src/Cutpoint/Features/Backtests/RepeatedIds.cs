using Cutpoint.Core;
using Cutpoint.Features.Importing;
using Cutpoint.Platform.Files;
using Cutpoint.Platform.Storage;

namespace Cutpoint.Features.Backtests;

/// <summary>Tells a row that a join has repeated from another row of the same loan or patient.</summary>
internal sealed class RepeatedIds(FileSettings settings)
{
    private readonly Dictionary<long, (int Context, bool? Y)> firstRows = [];
    private readonly HashSet<(long Id, int Context, bool? Y)> laterRows = [];
    private int repeats;
    private string? firstShared;
    private string? firstWithTwoOutcomes;

    /// <summary>Some rows have the same id, and differ.</summary>
    public bool AreShared => firstShared is not null;

    public IEnumerable<string> Notes
    {
        get
        {
            if (repeats > 0)
            {
                yield return $"{repeats:N0} rows repeat the id, both confidences and the outcome of an earlier row, and count once. "
                    + $"If the column holds no ids of cases, leave it out with {settings.FormatOption("id", "\"\"")}.";
            }

            if (firstShared is not null)
                yield return $"Ids such as {UserText.Quote(firstShared)} repeat in rows that differ. The rows of an id count as one subject.";

            if (firstWithTwoOutcomes is not null)
                yield return $"The id {UserText.Quote(firstWithTwoOutcomes)} has two outcomes. An import needs an id of its own for each case.";
        }
    }

    /// <summary>False if the row repeats an earlier one, by the rule of an import.</summary>
    public bool TryAdd(in CaseRow row)
    {
        if (row.Id == "")
            return true;

        var id = SubjectKey.Of(row.Id);
        var context = row.Context;
        if (firstRows.TryAdd(id, (context, row.Case.Y)))
            return true;

        var first = firstRows[id];
        if (first == (context, row.Case.Y) || !laterRows.Add((id, context, row.Case.Y)))
        {
            repeats++;
            return false;
        }

        firstShared ??= row.Id;
        firstWithTwoOutcomes ??= first.Y == !row.Case.Y && row.Case.Y is not null ? row.Id : null;
        return true;
    }
}
