using System.Text;
using static System.FormattableString;

namespace Bridge;

/// <summary>A bridge: the cross-section of each bar, and their volume.</summary>
internal sealed record Design(string Title, double[] Sections, double Steel);

/// <summary>Designs side by side as an SVG, to one scale. The last is the plan that the others are measured against.</summary>
internal static class Drawing
{
    private const int Cell = 32, Margin = 22, Panel = (Truss.Span * Cell) + (2 * Margin), Deck = 66 + (Truss.Height * Cell), Height = Deck + 62;
    private const double Thickest = 8;
    private const string Ink = "#1f2933", Faint = "#5f6b7a", OnlineColour = "#c2410c", PlanColour = "#1d5fa8";

    public static string Of(Truss truss, Load[] loads, Design[] designs)
    {
        int width = Panel * designs.Length;
        double scale = Thickest / designs.Max(design => design.Sections.Max());
        var svg = new StringBuilder();
        svg.Append(Invariant($"<svg xmlns='http://www.w3.org/2000/svg' width='{width}' height='{Height}' viewBox='0 0 {width} {Height}' role='img'"));
        svg.Append(" font-family='Helvetica, Arial, sans-serif' font-size='13'>\n<title>A bridge truss, built online and in hindsight</title>\n");
        svg.Append("<rect width='100%' height='100%' fill='#fff'/>\n");
        foreach ((int place, Design design) in designs.Index())
        {
            bool isPlan = design == designs[^1];
            string excess = isPlan ? "" : Invariant($", {100 * ((design.Steel / designs[^1].Steel) - 1):F0}% more than the plan");
            svg.Append(Invariant($"<g transform='translate({Margin + (place * Panel)} {Deck})'>\n"));
            svg.Append(Invariant($"<text y='{26 - Deck}' fill='{Ink}' font-size='15' font-weight='bold'>{design.Title}</text>\n"));
            svg.Append(Invariant($"<text y='{45 - Deck}' fill='{Faint}'>steel {design.Steel:F0}{excess}</text>\n"));
            DrawSupportsAndLoads(svg, loads);
            DrawBars(svg, truss, design, scale, isPlan ? PlanColour : OnlineColour);
            svg.Append("</g>\n");
        }

        svg.Append(Invariant($"<text x='{width / 2}' y='{Height - 12}' fill='{Faint}' text-anchor='middle'>"));
        svg.Append(Invariant($"{loads.Length} loads arrive one at a time."));
        return svg.Append(" Each bar is as thick as its cross-section, and no steel is ever taken back.</text>\n</svg>\n").ToString();
    }

    private static void DrawBars(StringBuilder svg, Truss truss, Design design, double scale, string colour)
    {
        svg.Append(Invariant($"<g stroke='{colour}' stroke-linecap='round'>\n"));
        ILookup<double, Bar> byWidth = truss.Bars.Zip(design.Sections).ToLookup(bar => Math.Round(scale * bar.Second, 1), bar => bar.First);
        foreach (IGrouping<double, Bar> bars in byWidth.Where(bars => bars.Key > 0))
        {
            IEnumerable<string> lines =
                bars.Select(bar => Invariant($"M{bar.Start.X * Cell} {-bar.Start.Y * Cell} {bar.End.X * Cell} {-bar.End.Y * Cell}"));
            svg.Append(Invariant($"<path stroke-width='{bars.Key}' d='{string.Concat(lines)}'/>\n"));
        }

        svg.Append("</g>\n");
    }

    /// <summary>An arrow shows the heaviest load at each joint.</summary>
    private static void DrawSupportsAndLoads(StringBuilder svg, Load[] loads)
    {
        svg.Append(Invariant($"<path d='M0 2l-9 15h18zM{Truss.Span * Cell} 2l-9 12h18zm-9 14h18v2h-18z' fill='{Ink}'/>\n<path d='"));
        foreach (IGrouping<int, Load> joint in loads.GroupBy(load => load.At))
        {
            svg.Append(Invariant($"M{joint.Key * Cell} 8v{18 * joint.Max(load => load.Weight):0.#}m-3 -5l3 5l3 -5"));
        }

        svg.Append(Invariant($"' fill='none' stroke='{Faint}' stroke-width='1.2'/>\n"));
    }
}
