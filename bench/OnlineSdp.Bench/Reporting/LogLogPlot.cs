using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace OnlineSdp.Bench.Reporting;

/// <summary>Times against a size, with the exponent fitted to the larger half of the sizes, where fixed costs no longer show.</summary>
internal sealed record Curve(string Name, IReadOnlyList<(double X, double Y)> Points)
{
    public double Exponent => Numbers.Exponent([.. Points.Skip((Points.Count - 1) / 2)]);

    /// <summary>The time at a larger size, along the line through the last two points, but growing at least in proportion.</summary>
    public double Expected(double size) => Points[^1].Y * Math.Pow(size / Points[^1].X, Math.Max(1, Numbers.Exponent([Points[^2], Points[^1]])));
}

internal static class LogLogPlot
{
    // Okabe and Ito's colours, which stay distinct in every common kind of colour blindness.
    private static readonly string[] Colours = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9"];
    private static readonly MarkerType[] Markers = [MarkerType.Circle, MarkerType.Square, MarkerType.Triangle, MarkerType.Diamond];

    public static string Svg(string size, IReadOnlyList<Curve> curves)
    {
        var model = new PlotModel { Background = OxyColors.White, DefaultFont = "Arial", DefaultFontSize = 13, Padding = new(8, 8, 36, 8) };
        model.Axes.Add(Axis(AxisPosition.Bottom, size, x => $"{x:N0}"));
        model.Axes.Add(Axis(AxisPosition.Left, "seconds for the whole stream", y => $"{y:0.######}"));
        model.Legends.Add(new Legend { LegendPosition = LegendPosition.LeftTop, LegendBackground = OxyColors.White, LegendLineSpacing = 4 });
        foreach ((int k, Curve curve) in curves.Index())
        {
            OxyColor colour = OxyColor.Parse(Colours[k]);
            string title = $"{curve.Name}: exponent {curve.Exponent:F2}";
            var line = new LineSeries { Title = title, Color = colour, MarkerFill = colour, MarkerType = Markers[k % Markers.Length] };
            line.Points.AddRange(curve.Points.Select(point => new DataPoint(point.X, point.Y)));
            model.Series.Add(line);
        }

        var exporter = new SvgExporter { Width = 680, Height = 440, UseVerticalTextAlignmentWorkaround = true, TextMeasurer = new RoomyText() };
        return exporter.ExportToString(model).ReplaceLineEndings("\n") + "\n";
    }

    private static LogarithmicAxis Axis(AxisPosition position, string title, Func<double, string> label) => new()
    {
        Position = position,
        Title = title,
        LabelFormatter = label,
        AxisTitleDistance = 10,
        MinimumPadding = 0.04,
        MaximumPadding = 0.04,
        MajorGridlineStyle = LineStyle.Solid,
        MajorGridlineColor = OxyColors.Gainsboro,
    };

    /// <summary>Text is clipped to its measured size, and a viewer without the font takes a wider one.</summary>
    private sealed class RoomyText() : PdfRenderContext(1, 1, OxyColors.White)
    {
        public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
            new(0.62 * fontSize * text.Length, 1.2 * fontSize);
    }
}
