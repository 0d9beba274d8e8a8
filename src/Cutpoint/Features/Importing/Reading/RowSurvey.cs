using System.Text.RegularExpressions;
using Cutpoint.Core;
using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Sampling;
using Cutpoint.Core.Warnings;
using Cutpoint.Platform.Files;

namespace Cutpoint.Features.Importing;

/// <summary>Keeps a file's first rows whole, for the <see cref="RowChecks"/> of its other columns.</summary>
/// <param name="others">The columns that are not read as a confidence, an outcome or an id.</param>
internal sealed partial class RowSurvey(
    List<FileColumn> others,
    FileColumn h,
    FileColumn b,
    bool hasSubjects,
    FileSettings settings
)
{
    private const int MaxRows = 20_000;
    private const int MaxCharacters = 4_000_000;

    /// <summary>What a string takes in memory beside its text.</summary>
    private const int OverheadCharacters = 16;

    private readonly List<(Row Row, int? H, int B, bool Y)> rows = [];
    private long characters;

    /// <summary>The file may be read again; each row is kept once.</summary>
    public void Add(Row row, in Case each)
    {
        if (
            each.Y is not { } y
            || rows.Count == MaxRows
            || characters > MaxCharacters
            || (rows is [.., var last] && row.Number <= last.Row.Number)
        )
        {
            return;
        }
        rows.Add((row, each.H, each.B, y));
        characters += row.Cells.Sum(cell => cell.Length + OverheadCharacters);
    }

    /// <param name="areIdsSubjects">Rows that share an id are taken as one subject.</param>
    public IEnumerable<Finding> Warnings(bool areIdsSubjects) =>
        rows.Count < RowChecks.MinRows
            ? []
            : new[]
            {
                OfCalls(h),
                OfCalls(b),
                hasSubjects || areIdsSubjects ? null : OfRepeats(),
                OfWeights(),
            }.OfType<Finding>();

    [GeneratedRegex(
        @"^(?:(?:sampl\w*?|survey|case|design|obs\w*?|row|freq\w*?|ip|p|f|s)[ ._-]?)?(?:weights?|wgt|wt|w)$|^ipt?w$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Weight();

    [GeneratedRegex(
        @"^(?:n|count|freq|frequency|(?:n|num)[ ._-]?(?:cases|rows|obs|patients|loans))$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Count();

    private List<RowBeside> Beside(FileColumn column, FileColumn confidence) =>
        [
            .. from each in rows
            let chance = confidence == h ? each.H : each.B
            where chance is not null
            select new RowBeside(column.In(each.Row).Trim(), Millionths.ToDouble(chance.Value), each.Y),
        ];

    private Finding? OfCalls(FileColumn confidence)
    {
        var own = Beside(confidence, confidence);
        if (own.Count < RowChecks.MinRows || !RowChecks.AreAllAboveHalf(own.ConvertAll(row => row.Chance)))
            return null;
        var (column, call) = others
            .Select(each => (each, Call: RowChecks.CallIn(Beside(each, confidence))))
            .FirstOrDefault(each => each.Call is not null);
        if (call is null && !RowChecks.LooksLikeCalls(own))
            return null;

        var where = call is null ? "a call" : $"the call in the column {UserText.Quote(column.Name)}";
        return new Finding(
            RowChecks.CallCode,
            $"The column {UserText.Quote(confidence.Name)} is hardly ever under a half. It looks like the confidence in {where}, and not like the chance of the outcome {Slots.Outcome(true)}.",
            $"If it is, name the call for that outcome with {settings.FormatOption(CallColumn.OptionFor(confidence.Option), call is null ? "COLUMN=VALUE" : $"{column.Name}={call}")}."
        );
    }

    private Finding? OfRepeats()
    {
        var (column, cases) = others
            .Append(b)
            .Select(each => (each, Cases: RowChecks.CasesBy(Beside(each, b))))
            .FirstOrDefault(each => each.Cases is not null);
        return cases is null
            ? null
            : new Finding(
                RowChecks.RepeatCode,
                $"Rows with the same value in the column {UserText.Quote(column.Name)} have the same outcome, so {rows.Count:N0} rows seem to be only {cases:N0} cases. Taken as cases, they show gains that are not there.",
                column == b
                    ? $"If several rows are of one case, add a column that names it, and say so with {settings.FormatOption(CaseFile.SubjectOption, "NAME")}."
                    : $"If several rows are of one case, say so with {settings.FormatOption(CaseFile.SubjectOption, column.Name)}."
            );
    }

    /// <summary>A patient's weight has such a name too, but hardly moves the rate.</summary>
    private Finding? OfWeights()
    {
        foreach (var column in others.Where(each => Weight().IsMatch(each.Name) || Count().IsMatch(each.Name)))
        {
            var beside = Beside(column, b);
            var weights = beside.ConvertAll(row => CellText.Number(row.Cell) ?? double.NaN);
            if (weights.TrueForAll(weight => weight >= 0) && RowChecks.RateBy(beside, weights) is { } rate)
            {
                return new Finding(
                    RowChecks.RepeatCode,
                    $"The column {UserText.Quote(column.Name)} looks like a weight or a count, but each row is read as one case. "
                        + $"By it, {Figures.Percent(rate, decimals: 1)} have the outcome {Slots.Outcome(true)}, and not {Figures.Percent(RowChecks.RateOf(beside), decimals: 1)}.",
                    "If it is one, send all the cases or a random sample of them, with one row for each."
                );
            }
        }
        return null;
    }
}
