using System.Globalization;

namespace Cutpoint.Core;

/// <summary>Numbers as a person would write them.</summary>
public static class Figures
{
    /// <summary>A millionth, as a percentage.</summary>
    internal const int MaxPercentDecimals = 4;

    /// <summary>Whole from 10 on, and below that with two significant digits.</summary>
    public static string Rounded(double value)
    {
        var decimals = value == 0 ? 0 : Math.Clamp(1 - (int)Math.Floor(Math.Log10(Math.Abs(value))), 0, 6);

        // Adding 0 turns a negative zero into a plain one.
        return (Math.Round(value, decimals) + 0).ToString("#,0.######", CultureInfo.InvariantCulture);
    }

    /// <summary>Such as "1 case" or "2,000 cases".</summary>
    internal static string Count(long count, string noun) =>
        string.Create(CultureInfo.InvariantCulture, $"{count:N0} {noun}{(count == 1 ? "" : "s")}");

    /// <summary>To two significant digits, for a number of cases to plan with.</summary>
    internal static long RoundedUp(double count)
    {
        var unit = Math.Pow(10, Math.Max(0, Math.Floor(Math.Log10(count)) - 1));
        return (long)(Math.Ceiling(count / unit) * unit);
    }

    /// <summary>A probability in millionths, with two significant digits in its distance from 0 or 1.</summary>
    internal static int Readable(int chance)
    {
        var unit = (int)Math.Pow(10, MaxPercentDecimals - PercentDecimals(Millionths.ToDouble(chance)));
        return (chance + (unit / 2)) / unit * unit;
    }

    /// <summary>With at least so many decimals, and more where a share is close to none or to all.</summary>
    internal static string Percent(double share, int decimals = 0) =>
        (100 * share).ToString($"F{Math.Max(decimals, PercentDecimals(share))}", CultureInfo.InvariantCulture) + "%";

    /// <summary>The decimals that give two significant digits to a percentage's distance from 0 or from 100.</summary>
    internal static int PercentDecimals(double share)
    {
        var fromEdge = Math.Round(100 * Math.Min(share, 1 - share), 10);
        return fromEdge > 0 ? Math.Clamp(1 - (int)Math.Floor(Math.Log10(fromEdge)), 0, MaxPercentDecimals) : 0;
    }
}
