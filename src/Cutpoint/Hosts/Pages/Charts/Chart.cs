using System.Xml.Linq;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace Cutpoint.Hosts.Pages.Charts;

/// <summary>A point, with the band around it if it has one.</summary>
public sealed record Mark(double X, double Y, double? Low = null, double? High = null);

public sealed record Line(string Name, Pen Pen, IReadOnlyList<Mark> Points, bool Dotted = false);

/// <param name="Percent">The axis is a probability.</param>
/// <param name="Names">Labels for the positions 0, 1, 2 and so on.</param>
/// <param name="Time">The positions are dates.</param>
public sealed record Scale(
    string Title,
    bool Percent = false,
    IReadOnlyList<string>? Names = null,
    TimeUnit? Time = null
);

/// <summary>A line chart with bands. Its title and legend are HTML, so that they wrap on a phone.</summary>
public sealed record Chart(string Title, string Explanation, Scale X, Scale Y, IReadOnlyList<Line> Lines)
{
    private const int Width = 500;
    private const int Height = 320;

    public string ToSvg()
    {
        var points = Lines.SelectMany(line => line.Points).ToList();
        var model = new PlotModel
        {
            DefaultFont = "Arial, Helvetica, sans-serif",
            DefaultFontSize = 15,
            TextColor = OxyColor.Parse("#374151"),
            PlotAreaBorderColor = OxyColor.Parse("#D1D5DB"),
            Padding = new OxyThickness(8, 10, 24, 8),
            Axes =
            {
                AxisOf(X, AxisPosition.Bottom, points.Select(point => point.X)),
                AxisOf(Y, AxisPosition.Left, points.Select(point => point.High ?? point.Y)),
            },
        };
        var bands = Lines.Where(line => line.Points.Any(point => point.Low is not null)).Select(BandOf);
        foreach (var series in bands.Concat(Lines.Select(SeriesOf)))
            model.Series.Add(series);
        return ForPage(XElement.Parse(SvgExporter.ExportToString(model, Width, Height, isDocument: false)));
    }

    private static LinearAxis AxisOf(Scale scale, AxisPosition position, IEnumerable<double> values)
    {
        var axis = new LinearAxis
        {
            Position = position,
            Title = scale.Title,
            AxisTitleDistance = position == AxisPosition.Left ? 20 : 8,
            MinorTickSize = 0,
            TicklineColor = OxyColor.Parse("#D1D5DB"),
            MajorGridlineStyle = LineStyle.Solid,
            MajorGridlineColor = OxyColor.Parse("#EEF0F3"),
            IntervalLength = position == AxisPosition.Bottom ? 90 : 45,
            StringFormat = scale.Percent ? "0.#%" : "#,0.####",
        };
        if (position == AxisPosition.Bottom)
            axis.MinimumMajorStep = scale.Percent ? 0 : 1;
        if (scale.Percent)
        {
            // Where the outcome is rare, a full axis would press every line against its edge.
            var top = values.DefaultIfEmpty().Max() switch
            {
                <= 0.04 => 0.04,
                <= 0.2 => 0.2,
                _ => 1,
            };
            axis.Minimum = -0.01 * top;
            axis.Maximum = 1.01 * top;
            axis.MajorStep = top / 4;
        }

        if (scale.Time is { } unit)
            TimeAxis.Label(axis, unit, [.. values]);

        if (scale.Names is { } names)
        {
            var step = Math.Ceiling(names.Count / 8.0);
            var room = (int)(48 * step / names.Count);
            axis.Minimum = -0.5;
            axis.Maximum = names.Count - 0.5;
            axis.MajorStep = step;
            axis.MinorStep = step;
            axis.LabelFormatter = position =>
                Shortened(names.ElementAtOrDefault((int)Math.Round(position)) ?? "", room);
        }

        return axis;
    }

    // XML cannot hold the last two characters of the basic plane.
    private static string Shortened(string name, int room) =>
        string.Concat(name.EnumerateRunes().Where(rune => rune.Value is not (0xFFFE or 0xFFFF)).Take(room))
        + (name.Length > room ? "…" : "");

    private static Series BandOf(Line line)
    {
        var band = new AreaSeries
        {
            Color = OxyColors.Transparent,
            Color2 = OxyColors.Transparent,
            Fill = OxyColor.FromAColor(30, OxyColor.Parse(line.Pen.Colour)),
        };
        band.Points.AddRange(line.Points.Select(point => new DataPoint(point.X, point.Low ?? point.Y)));
        band.Points2.AddRange(line.Points.Select(point => new DataPoint(point.X, point.High ?? point.Y)));
        return band;
    }

    private static Series SeriesOf(Line line)
    {
        var colour = OxyColor.Parse(line.Pen.Colour);
        var series = new LineSeries
        {
            Color = colour,
            StrokeThickness = 2,
            Dashes = line.Pen.Dashes.Count > 0 ? [.. line.Pen.Dashes] : null,
            MarkerType = line.Dotted || line.Points.Count == 1 ? MarkerType.Circle : MarkerType.None,
            MarkerFill = colour,
            EdgeRenderingMode = EdgeRenderingMode.PreferGeometricAccuracy,
        };
        series.Points.AddRange(line.Points.Select(point => new DataPoint(point.X, point.Y)));
        return series;
    }

    /// <summary>
    /// Makes the drawing scale, gives it a name, and frees it of what clashes with other charts or a strict content
    /// security policy.
    /// </summary>
    private string ForPage(XElement svg)
    {
        svg.Descendants().Where(element => element.Name.LocalName == "clipPath").Remove();
        svg.Descendants().Attributes("clip-path").Remove();
        foreach (var style in svg.Descendants().Attributes("style").ToList())
        {
            foreach (var text in style.Value.Split(';', StringSplitOptions.RemoveEmptyEntries))
            {
                var declaration = text.Split(':', 2, StringSplitOptions.TrimEntries);
                style.Parent!.SetAttributeValue(declaration[0], declaration[1]);
            }

            style.Remove();
        }

        svg.ReplaceAttributes(
            new XAttribute("viewBox", $"0 0 {Width} {Height}"),
            new XAttribute("class", "chart"),
            new XAttribute("role", "img"),
            new XAttribute("aria-label", $"{Title} {Explanation}")
        );
        return svg.ToString(SaveOptions.DisableFormatting);
    }
}
