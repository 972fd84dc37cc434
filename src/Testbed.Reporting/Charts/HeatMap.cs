using System.Xml.Linq;
using OxyPlot;
using Testbed.Reporting.Pages;
using static System.FormattableString;

namespace Testbed.Reporting.Charts;

/// <summary>The values at the two ends of a heat map's colours, and how to write them.</summary>
/// <param name="Blank">What a grey cell stands for.</param>
internal sealed record HeatScale(double Low, double High, Func<double, string> Label, string Blank);

/// <summary>
/// Named rows of coloured cells, which may differ in length. A value that is not finite is grey. OxyPlot draws such a map as
/// a blurred bitmap or as one element for each cell; here each shade is one path, so 2,000 cells take 40 kB.
/// </summary>
internal sealed class HeatMap(string title, string columns, HeatScale scale, IReadOnlyList<(string Name, double[] Cells)> rows)
{
    private const int Width = 600;
    private const int Top = 38;
    private const int Right = Width - 16;
    private const int Shades = 12;
    private const int FontSize = 13;
    private const string Grey = "#edf0f4";

    private static readonly XNamespace Svg = "http://www.w3.org/2000/svg";
    private static readonly int[] TickLeads = [1, 2, 5];

    // Lightness falls steadily, so the map also reads in grey.
    private static readonly IList<OxyColor> Colours =
        OxyPalette.Interpolate(Shades, OxyColor.Parse("#B5E2C9"), OxyColor.Parse("#2A93C0"), OxyColor.Parse("#0B2A5B")).Colors;

    private readonly int count = Math.Max(1, rows.Select(row => row.Cells.Length).DefaultIfEmpty().Max());
    private readonly int rowHeight = Math.Clamp(240 / Math.Max(1, rows.Count), 14, 32);
    private readonly int left = 20 + (9 * rows.Select(row => Name(row.Name).Length).DefaultIfEmpty().Max());

    private int Bottom => Top + (rows.Count * rowHeight);

    private double CellWidth => (double)(Right - left) / count;

    public string ToSvg()
    {
        var height = Bottom + 76;
        var heading = Text(Width / 2, 23, "middle", SvgDrawing.Literal(title, 60));
        heading.Add(new XAttribute("font-size", 15), new XAttribute("font-weight", "bold"));
        var tickStep = Enumerable.Range(0, 6).SelectMany(power => TickLeads.Select(lead => lead * (int)Math.Pow(10, power)))
            .First(step => step * CellWidth >= 40);
        var svg = new XElement(
            Svg + "svg",
            Attributes(("viewBox", Invariant($"0 0 {Width} {height}")), ("width", Width), ("height", height), ("role", "img")),
            Attributes(("font-family", "Helvetica, Arial, sans-serif"), ("font-size", FontSize), ("fill", "#1c2430")),
            new XElement(Svg + "title", Html.Printable(title)),
            Box(0, 0, Width, height, "white"),
            heading,
            Cells(),
            rows.Select((row, i) => Text(left - 8, Top + ((i + 0.5) * rowHeight) + 4, "end", Name(row.Name))),
            Enumerable.Range(0, count).Where(column => column % tickStep == 0)
                .Select(column => Text(left + ((column + 0.5) * CellWidth), Bottom + 16, "middle", Invariant($"{column}"))),
            Text((left + Right) / 2, Bottom + 36, "middle", columns),
            Legend(Bottom + 52));
        return svg.ToString(SaveOptions.DisableFormatting) + "\n";
    }

    private static string Name(string name) => SvgDrawing.Literal(name, 16);

    private static string Hex(OxyColor colour) => Invariant($"#{colour.R:x2}{colour.G:x2}{colour.B:x2}");

    private static IEnumerable<XAttribute> Attributes(params (string Name, object Value)[] pairs) =>
        pairs.Select(pair => new XAttribute(pair.Name, pair.Value));

    private static XElement Text(double x, double y, string anchor, string text) =>
        new(Svg + "text", Attributes(("x", Math.Round(x, 1)), ("y", Math.Round(y, 1)), ("text-anchor", anchor)), text);

    private static XElement Box(int x, int y, int width, int height, string fill) =>
        new(Svg + "rect", Attributes(("x", x), ("y", y), ("width", width), ("height", height), ("fill", fill)));

    private string Fill(double value)
    {
        var share = scale.High > scale.Low ? (value - scale.Low) / (scale.High - scale.Low) : 1;
        return double.IsFinite(value) ? Hex(Colours[Math.Clamp((int)(share * Shades), 0, Shades - 1)]) : Grey;
    }

    private XElement Cells()
    {
        var (wide, high) = (CellWidth < 5 ? 1 : Math.Round(1 - (1.5 / CellWidth), 3), Math.Round(1 - (1.5 / rowHeight), 2));
        var shades = rows.SelectMany((row, y) => row.Cells.Select((value, x) => (Fill: Fill(value), X: x, Y: y)))
            .GroupBy(cell => cell.Fill, cell => Invariant($"M{cell.X} {cell.Y}h{wide}v{high}H{cell.X}z"));
        return new XElement(
            Svg + "g",
            new XAttribute("transform", Invariant($"translate({left} {Top}) scale({CellWidth:0.#####} {rowHeight})")),
            shades.Select(shade => new XElement(Svg + "path", Attributes(("fill", shade.Key), ("d", string.Concat(shade))))));
    }

    private XElement[] Legend(int y) =>
    [
        Text(172, y + 11, "end", scale.Label(scale.Low)),
        .. Colours.Select((colour, i) => Box(180 + (12 * i), y, 12, 12, Hex(colour))),
        Text(188 + (12 * Shades), y + 11, "start", scale.Label(scale.High)),
        Box(440, y, 12, 12, Grey),
        Text(458, y + 11, "start", scale.Blank),
    ];
}
