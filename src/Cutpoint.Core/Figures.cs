using System.Globalization;

namespace Cutpoint.Core;

/// <summary>Numbers as a person would write them.</summary>
public static class Figures
{
    /// <summary>Whole from 10 on, and below that with two significant digits.</summary>
    public static string Rounded(double value)
    {
        var decimals = value == 0 ? 0 : Math.Clamp(1 - (int)Math.Floor(Math.Log10(Math.Abs(value))), 0, 6);

        // Adding 0 turns a negative zero into a plain one.
        return (Math.Round(value, decimals) + 0).ToString("#,0.######", CultureInfo.InvariantCulture);
    }
}
