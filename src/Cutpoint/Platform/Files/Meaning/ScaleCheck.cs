using System.Globalization;

namespace Cutpoint.Platform.Files;

/// <summary>
/// Tells a column on another scale from one with a few bad values. Leaving out the rows of the first that do not fit
/// would keep those that fit by chance, misread.
/// </summary>
internal static class ScaleCheck
{
    private const double ManyOff = 0.25;
    private const double ManyUnknownLevels = 0.2;
    private const int MaxRating = 20;
    private const int MaxScoreRating = 10;

    /// <summary>A linear model's chances stray up to this far outside 0 to 1, and the others are still right.</summary>
    private const double MinOverrun = 0.2;

    /// <summary>No model gives larger log-odds, and no scorecard stays below so few points.</summary>
    private const double MaxLogOdds = 20;

    /// <summary>
    /// What is wrong with the column and what to do; null if the values that are not probabilities are isolated mistakes.
    /// </summary>
    public static string? OfChances(FileColumn column, ColumnValues values, Scale scale, FileSettings settings)
    {
        List<Number> numbers =
        [
            .. from value in values.Counts
            let chance = scale.ChanceOf(value.Key)
            where chance is not null && !(column.Option == "h" && NoAnswer.IsNamed(value.Key, settings))
            select new Number(CellText.Number(value.Key.TrimEnd('%'))!.Value, chance.Value, value.Value),
        ];
        if (!IsOnAnotherScale(numbers))
            return null;

        var (low, high) = (numbers.Min(number => number.Written), numbers.Max(number => number.Written));
        return FormattableString.Invariant(
                $"is not a probability, and the whole column seems to be on another scale: it runs from {low} to {high}. "
            ) + Advice(column, numbers.ConvertAll(number => number.Written), settings);
    }

    /// <summary>The same for a column of levels' names.</summary>
    public static string? OfLevels(ColumnValues values, Func<string, bool> isLevel, string advice)
    {
        var given = values.Counts.Where(value => !CellText.IsMissing(value.Key)).ToList();
        var unknown = given.FindAll(value => !isLevel(value.Key));
        var share = (double)unknown.Sum(value => value.Value) / given.Sum(value => value.Value);
        return share > 0.5 || (share >= ManyUnknownLevels && unknown.Exists(value => value.Value > 1))
            ? $"is not a level, nor are many others. The column has {values.Summary()}. {advice}"
            : null;
    }

    public static string LevelsAdvice(FileSettings settings, string example) =>
        $"List the levels, from least to most confident, with {settings.FormatOption("levels", example)}.";

    /// <summary>Names each option under which these numbers would make sense.</summary>
    public static string Advice(FileColumn column, List<double> numbers, FileSettings settings)
    {
        if (column.Option == "h" && NoAnswer.CodesAmong(numbers) is [_, ..] codes)
        {
            var ratings = RatingsOf(numbers.FindAll(number => !codes.Contains(number)));
            return $"Are they ratings? {LevelsAdvice(settings, ratings)} {NoAnswer.Advice(codes, settings)}";
        }
        // Codes for "unknown" say nothing of the scale, unless they are all that there is.
        var telling = numbers.FindAll(number => !CellText.IsCodeForUnknown(number));
        var (low, high) = telling.Count > 0 ? (telling.Min(), telling.Max()) : (numbers.Min(), numbers.Max());
        string Listing(IReadOnlyList<string> already) => string.Join(',', already.Append(column.Option).Distinct());

        // So few whole numbers are no percentages and no log-odds.
        if (
            column.Option == "b"
            && telling.Distinct().Count() > 2
            && telling.TrueForAll(double.IsInteger)
            && low >= 0
            && high <= MaxScoreRating
        )
        {
            return "It looks like a rating, which is no chance. Replace each value by the share of its past cases that had the outcome 1.";
        }

        List<string> advice = [];
        if (column.Option == "h" && numbers.TrueForAll(double.IsInteger) && high - low < MaxRating && high <= MaxRating)
        {
            advice.Add($"Are they ratings? {LevelsAdvice(settings, RatingsOf(numbers))}");
            if (low >= 0 && high <= MaxScoreRating && numbers.Distinct().Count() > 2)
                return advice[0];
        }
        if (low >= 0 && high <= 100)
        {
            advice.Add(
                $"If the column runs from 0 to 100, say so with {settings.FormatOption("percent", Listing(settings.Percent))}."
            );
        }
        if (Math.Max(-low, high) <= MaxLogOdds)
        {
            advice.Add($"If it holds log-odds, say so with {settings.FormatOption("logit", Listing(settings.Logit))}.");
        }
        else if (column.Option == "b")
        {
            advice.Add(
                $"If it holds scorecard points, say so with {settings.FormatOption("points", "P,ODDS,DOUBLE")}."
            );
        }
        return advice.Count > 0 ? string.Join(' ', advice) : "Convert the column to probabilities from 0 to 1.";
    }

    private static bool IsOnAnotherScale(List<Number> numbers)
    {
        var fitting = numbers.Where(number => number.Fits).Sum(number => number.Rows);
        var off = numbers.FindAll(number => !number.Fits && !CellText.IsCodeForUnknown(number.Written));
        var offRows = off.Sum(number => number.Rows);
        if (fitting == 0 || offRows > fitting)
            return numbers.Count > 0;
        if (off.Count == 0)
            return false;

        var areRatings = numbers.TrueForAll(number => double.IsInteger(number.Chance));
        var areMany = off.Count >= 2 && offRows >= ManyOff * (fitting + offRows);
        var runPastTheEnd =
            off.Count >= 3 && off.Min(number => number.Beyond) < 1 && off.Max(number => number.Beyond) > MinOverrun;
        return areRatings || areMany || runPastTheEnd;
    }

    private static string RatingsOf(List<double> numbers)
    {
        var inRange = numbers.FindAll(number => number is >= -MaxRating and <= MaxRating);
        var low = (int)inRange.Min();
        return string.Join(
            ',',
            Enumerable
                .Range(low, (int)inRange.Max() - low + 1)
                .Select(rating => rating.ToString(CultureInfo.InvariantCulture))
        );
    }

    private readonly record struct Number(double Written, double Chance, long Rows)
    {
        public bool Fits => Beyond <= 0;

        /// <summary>How far the chance lies outside 0 to 1.</summary>
        public double Beyond => Math.Max(-Chance, Chance - 1);
    }
}
