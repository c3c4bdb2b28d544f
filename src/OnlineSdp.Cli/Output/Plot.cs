using System.Globalization;
using System.Text;
using System.Xml.Linq;

namespace OnlineSdp.Cli.Output;

/// <summary>The SVG of <c>--plot</c>: the cost and the lower bound over the steps, beside the largest purchases.</summary>
internal sealed class Plot
{
    private const double Width = 900, Height = 420, Left = 76, Right = 590, Top = 104, Bottom = 366, PanelLeft = 640, PanelRight = 876;
    private const string Ink = "#1f2933", Faint = "#5f6b7a", Grid = "#e3e7ec", CostColour = "#c2410c", BoundColour = "#1d5fa8", Band = "#fdeee3";
    private const int PurchasesShown = 7;
    private static readonly XNamespace Svg = "http://www.w3.org/2000/svg";

    private readonly XElement root = new(Svg + "svg");
    private readonly History.Point[] points;
    private readonly double firstStep;
    private readonly double lastStep;
    private readonly double costTick;
    private readonly double highest;

    private Plot(History.Point[] points)
    {
        (this.points, firstStep, lastStep) = (points, points[0].Step, Math.Max(points[^1].Step, points[0].Step + 1));
        double cost = points.Max(point => point.Cost);
        costTick = Tick(cost is > 1e-300 and < 1e300 ? cost : 1, 5);
        highest = costTick * Math.Clamp(Math.Ceiling(cost / costTick), 1, 10);
    }

    public static void Write(Stream output, History history, Outcome outcome, string title)
    {
        var plot = new Plot(history.Points);
        plot.DrawHeading(outcome, Words.Label(title, 60));
        plot.DrawCurves();
        plot.DrawPurchases(Purchase.Largest(outcome.Problem, outcome.X.Span, PurchasesShown, 24));
        output.Write(Encoding.UTF8.GetBytes(plot.root + "\n"));
    }

    /// <summary>1, 2 or 5 times a power of ten, which cuts a range into at most so many parts.</summary>
    private static double Tick(double range, int parts)
    {
        double power = Math.Pow(10, Math.Floor(Math.Log10(range / parts)));
        return power * (range / parts / power) switch { <= 1 => 1, <= 2 => 2, <= 5 => 5, _ => 10 };
    }

    private static string Format(double coordinate) => coordinate.ToString("0.#", CultureInfo.InvariantCulture);

    private double X(double step) => Left + ((Right - Left) * (step - firstStep) / (lastStep - firstStep));

    private double Y(double cost) => Bottom - ((Bottom - Top) * Math.Clamp(cost / highest, 0, 1));

    private void DrawHeading(Outcome outcome, string title)
    {
        Set(root, ("width", Width), ("height", Height), ("viewBox", $"0 0 {Format(Width)} {Format(Height)}"), ("role", "img"));
        Set(root, ("font-family", "Helvetica, Arial, sans-serif"), ("font-size", 13.0));
        Add("title").Value = "Cost and lower bound over the steps of " + title;
        Add("rect", ("width", Width), ("height", Height), ("fill", "#fff"));
        Set(Text(24, 34, title, Ink), ("font-size", 18.0), ("font-weight", "bold"));
        string steps = Words.Count(outcome.Steps, "step") + (outcome.Direction is null ? " covered" : " covered, and the next is infeasible");
        Text(24, 56, $"{steps}. The cost is at most {Words.Ratio(outcome.CertifiedRatio)} times the best in hindsight.", Faint);
        Key(Left, "cost " + Words.Number(outcome.Cost, 5), CostColour);
        Key(Left + 160, "lower bound " + Words.Number(outcome.LowerBound, 5), BoundColour);

        void Key(double x, string label, string colour)
        {
            Add("rect", ("x", x), ("y", Top - 22), ("width", 18.0), ("height", 3.0), ("fill", colour));
            Text(x + 24, Top - 16, label, colour);
        }
    }

    private void DrawCurves()
    {
        string[] cost = Stairs(point => point.Cost), bound = Stairs(point => point.LowerBound);
        Add("polygon", ("points", string.Join(' ', cost.Concat(Enumerable.Reverse(bound)))), ("fill", Band));
        for (int i = 0; i * costTick < highest * 1.001; i++)
        {
            double y = Y(i * costTick);
            Add("line", ("x1", Left), ("y1", y), ("x2", Right), ("y2", y), ("stroke", i == 0 ? Faint : Grid));
            Text(Left - 8, y + 4, Words.Number(i * costTick), Faint, "end");
        }

        long stepTick = (long)Math.Max(1, Tick(lastStep - firstStep, 6));
        for (long step = (long)Math.Ceiling(firstStep / stepTick) * stepTick; step <= lastStep; step += stepTick)
        {
            Add("line", ("x1", X(step)), ("y1", Bottom), ("x2", X(step)), ("y2", Bottom + 5), ("stroke", Faint));
            Text(X(step), Bottom + 20, step.ToString("N0", CultureInfo.InvariantCulture), Faint, "middle");
        }

        Text((Left + Right) / 2, Bottom + 40, "step", Faint, "middle");
        Curve("lower-bound", bound, BoundColour);
        Curve("cost", cost, CostColour);

        void Curve(string name, string[] corners, string colour) =>
            Add("polyline", ("id", name), ("points", string.Join(' ', corners)), ("fill", "none"), ("stroke", colour), ("stroke-width", 2.0));
    }

    /// <summary>A value holds until the next step. Stairs too small to see are drawn as a line.</summary>
    private string[] Stairs(Func<History.Point, double> value)
    {
        var corners = new List<string>();
        for (int i = 0; i < points.Length; i++)
        {
            string x = Format(X(points[i].Step));
            if (i > 0 && points.Length < (Right - Left) / 3)
            {
                corners.Add(x + "," + Format(Y(value(points[i - 1]))));
            }

            corners.Add(x + "," + Format(Y(value(points[i]))));
        }

        return [.. corners];
    }

    private void DrawPurchases(List<Purchase> largest)
    {
        Text(PanelLeft, Top - 16, largest.Count == 0 ? "nothing was bought" : "largest purchases, by cost", Faint);
        for (int i = 0; i < largest.Count; i++)
        {
            double y = Top + 14 + (i * (Bottom - Top + 10) / PurchasesShown);
            double length = largest[0].Cost > 0 ? (PanelRight - PanelLeft) * (largest[i].Cost / largest[0].Cost) : 0;
            Text(PanelLeft, y, largest[i].Name, Ink);
            Text(PanelRight, y, Words.Number(largest[i].Cost, 4), Faint, "end");
            Add("rect", ("x", PanelLeft), ("y", y + 6), ("width", Math.Max(1, length)), ("height", 8.0), ("fill", CostColour));
        }
    }

    private XElement Text(double x, double y, string text, string colour, string? anchor = null)
    {
        XElement element = Add("text", ("x", x), ("y", y), ("fill", colour), ("text-anchor", anchor));
        element.Value = text;
        return element;
    }

    private XElement Add(string name, params (string Name, object? Value)[] attributes)
    {
        var element = new XElement(Svg + name);
        Set(element, attributes);
        root.Add(element);
        return element;
    }

    private static void Set(XElement element, params (string Name, object? Value)[] attributes)
    {
        foreach ((string name, object? value) in attributes)
        {
            element.SetAttributeValue(name, value is double number ? Format(number) : value);
        }
    }
}
