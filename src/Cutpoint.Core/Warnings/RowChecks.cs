using Cutpoint.Core.Counting;
using Cutpoint.Core.Diagnostics;

namespace Cutpoint.Core.Warnings;

/// <summary>A row of a file that has an outcome, beside its cell in some other column.</summary>
/// <param name="Chance">Its h or its b.</param>
internal readonly record struct RowBeside(string Cell, double Chance, bool Y);

/// <summary>Looks in a file's other columns for the symptoms of rows that do not mean what they are read as.</summary>
internal static class RowChecks
{
    public const string CallCode = "call_confidence";
    public const string RepeatCode = "rows_not_cases";
    public const string CompetingCode = "competing_events";
    public const int MinRows = 50;

    /// <summary>The confidence in the likelier of two answers cannot be lower.</summary>
    private const double Half = 0.5;

    private const double NearlyAll = 0.97;
    private const double SignificanceLevel = 0.01;
    private const double FaintLevel = 0.4;
    private const int MinOfOtherCall = 30;
    private const double MaxRatio = 1.5;
    private const int MinRepeated = 15;
    private const double MinRowsPerCase = 1.4;
    private const double MinOddsRatio = 1.2;

    public static bool AreAllAboveHalf(IReadOnlyCollection<double> chances) =>
        chances.Count(chance => chance >= Half) >= NearlyAll * chances.Count;

    /// <summary>
    /// The cell that is the call for the outcome 1, if the column is the call.
    /// </summary>
    public static string? CallIn(List<RowBeside> rows)
    {
        if (rows.Select(row => row.Cell).Distinct().Take(3).ToList() is not [_, _] calls)
            return null;
        return calls.Find(call =>
            IsOfOtherOutcome(rows.FindAll(row => row.Cell != call), rows.FindAll(row => row.Cell == call))
        );
    }

    /// <summary>Without a column of calls: sure cases turn out either way, and far fewer are 1 than the confidence says.</summary>
    public static bool LooksLikeCalls(List<RowBeside> rows) =>
        Auc.Of(Rising(rows)) is { Mean: < 0.62 }
        && rows.Average(row => row.Chance) - Estimate.OfRate(RateOf(rows), rows.Count, z: 3).High > 0.1;

    /// <summary>
    /// How many cases there are, if the rows that share a cell are one case: they have one outcome, and scores that are
    /// much alike. A column that merely follows the outcome has only the first.
    /// </summary>
    public static int? CasesBy(List<RowBeside> rows)
    {
        var cases = rows.Where(row => row.Cell != "").GroupBy(row => row.Cell, (_, alike) => alike.ToList()).ToList();
        var repeated = cases.FindAll(each => each.Count > 1);
        if (repeated.Count < MinRepeated || cases.Sum(each => each.Count) < MinRowsPerCase * cases.Count)
            return null;

        // The share of the variance that is left within the cases.
        double Within(Func<RowBeside, double> value)
        {
            static double Squares(IEnumerable<double> values) =>
                values.Sum(each => each * each) - (Math.Pow(values.Sum(), 2) / values.Count());
            var inside = repeated.Sum(each => Squares(each.Select(value))) / repeated.Sum(each => each.Count - 1);
            return inside / (Squares(rows.Select(value)) / (rows.Count - 1));
        }

        // A score that all but tells the outcome has one outcome at each value anyway.
        var isMixed =
            Math.Min(repeated.Count(each => each[0].Y), repeated.Count(each => !each[0].Y)) >= 3
            && Auc.Of(Rising(rows)) is { Mean: > 0.03 and < 0.97 };
        return isMixed && Within(row => row.Y ? 1 : 0) < 0.1 && Within(row => row.Chance) < 0.5 ? cases.Count : null;
    }

    /// <summary>The rate of the outcome 1 by these weights, if it differs from the plain one by enough to matter.</summary>
    public static double? RateBy(List<RowBeside> rows, List<double> weights)
    {
        var (plain, total) = (RateOf(rows), weights.Sum());
        var weighted = rows.Zip(weights, (row, weight) => row.Y ? weight : 0).Sum() / total;
        var error = Math.Sqrt(
            plain * (1 - plain) * weights.Sum(weight => Math.Pow((weight / total) - (1.0 / rows.Count), 2))
        );
        var oddsRatio = weighted * (1 - plain) / (plain * (1 - weighted));
        return oddsRatio is > MinOddsRatio or < 1 / MinOddsRatio && Math.Abs(weighted - plain) > 3 * error
            ? weighted
            : null;
    }

    public static double RateOf(List<RowBeside> rows) => rows.Average(row => row.Y ? 1 : 0);

    /// <summary>
    /// Turning the confidence round fits the outcomes better, and the outcome gets rarer as it rises. A column that gives the
    /// outcome away has only the first. Few rows show a fall only faintly, so the rates beside both calls must bear it out.
    /// </summary>
    private static bool IsOfOtherOutcome(List<RowBeside> rows, List<RowBeside> rest)
    {
        double Error(Func<RowBeside, double> chance) => rows.Sum(row => Math.Pow(chance(row) - (row.Y ? 1 : 0), 2));
        var fall = TrendTest.OfRanks(Rising(rows)).PValueOfFall;
        var ratesFit =
            rows.Count >= MinOfOtherCall && IsWrongAsSaid(rows, wrong: true) && IsWrongAsSaid(rest, wrong: false);
        return Error(row => 1 - row.Chance) < Error(row => row.Chance)
            && fall < (ratesFit ? FaintLevel : SignificanceLevel);
    }

    /// <summary>The call is wrong about as often as its confidence allows.</summary>
    private static bool IsWrongAsSaid(List<RowBeside> rows, bool wrong) =>
        rows.Count(row => row.Y == wrong) / rows.Sum(row => 1 - row.Chance) is > 1 / MaxRatio and < MaxRatio;

    private static List<Tally> Rising(IEnumerable<RowBeside> rows) =>
        [
            .. rows.AggregateBy(row => row.Chance, default(Tally), (sum, row) => sum + Tally.Of(row.Y))
                .OrderBy(each => each.Key)
                .Select(each => each.Value),
        ];
}
