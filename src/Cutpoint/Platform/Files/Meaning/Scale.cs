using Cutpoint.Core;

namespace Cutpoint.Platform.Files;

/// <summary>Scorecard points: so many are odds of so much to 1 for y = 1, and so many more double the odds.</summary>
internal sealed record Scorecard(double Points, double Odds, double ToDouble)
{
    public static Scorecard Of(IReadOnlyList<double> numbers) =>
        numbers is [var points, > 0 and var odds, not 0 and var toDouble]
            ? new Scorecard(points, odds, toDouble)
            : throw new InvalidInputException(
                "points",
                "A scorecard (points) needs three numbers: a score, odds above 0 at that score, and the points that double those odds, which cannot be 0.",
                "three numbers such as 600,50,20, which means odds of 50 to 1 at 600 points, doubling every 20"
            );

    public double LogOddsOf(double points) => Math.Log(Odds) + (Math.Log(2) * (points - Points) / ToDouble);
}

/// <summary>How a column's numbers become chances of y = 1.</summary>
internal sealed record Scale(bool IsPercent, bool IsLogit, Scorecard? Scorecard, bool IsComplement)
{
    /// <summary>Beyond these log-odds, a chance is 0 or 1 to six decimals.</summary>
    private const double Certain = 14.5;

    /// <summary>Its numbers are chances as they stand.</summary>
    public bool IsPlain => !IsPercent && !IsLogit && Scorecard is null;

    public string Accepted =>
        this switch
        {
            { IsPercent: true } => "a number from 0 to 100",
            { IsLogit: true } => "log-odds",
            { Scorecard: not null } => "a number of points, without a thousands separator",
            _ => "a number from 0 to 1, or one such as 62%",
        };

    /// <summary>Outside 0 to 1 if the number is off this scale, and null if the text is no number on it.</summary>
    public double? ChanceOf(string text)
    {
        var chance = (text, IsLogit || Scorecard is not null) switch
        {
            (_, true) => ChanceOfScore(text),
            ([.. var digits, '%'], _) => CellText.Number(digits) / 100,
            _ => CellText.Number(text) / (IsPercent ? 100 : 1),
        };
        return IsComplement && chance is >= 0 and <= 1 ? 1 - chance : chance;
    }

    private double? ChanceOfScore(string text)
    {
        var mayHaveThousands = Scorecard is not null && text is [>= '1' and <= '9', ',' or '.', _, _, _];
        if (mayHaveThousands || CellText.Number(text) is not { } number)
            return null;

        // Bureaus write 0, -1 or 9999 for "no score", which would pass for certainty.
        var logOdds = Scorecard?.LogOddsOf(number) ?? number;
        var isNoScore = Math.Abs(logOdds) > Certain && (number == 0 || CellText.IsCodeForUnknown(number));
        return isNoScore ? null : 1 / (1 + Math.Exp(-logOdds));
    }
}
