using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace Testbed.Reporting.Charts;

/// <summary>
/// A chart, drawn in the order that it is built. Series of one name share a colour and one entry in the legend.
/// A value that its axis cannot show (NaN, or 0 on a log axis) leaves a gap.
/// </summary>
internal sealed class Chart(string title, ChartAxis x, ChartAxis y)
{
    private readonly List<string> names = [];
    private readonly List<Action<PlotModel>> layers = [];
    private readonly List<double> xs = [];
    private readonly List<double> ys = [];

    /// <summary>The series to draw in grey, such as a prediction beside a measurement.</summary>
    public string? Grey { get; init; }

    /// <summary>Hands out colours in this order, so that a name has the same colour in every chart of a page.</summary>
    public Chart Colours(IEnumerable<string> order)
    {
        names.AddRange(order.Except(names).ToArray());
        return this;
    }

    public Chart Line(string name, IEnumerable<(double X, double Y)> points, bool markers = false, bool dashed = false)
    {
        var (index, data) = (IndexOf(name), Place(points));
        return Add(name, () => new LineSeries
        {
            ItemsSource = data,
            Color = Palette.Colour(index),
            Dashes = dashed ? [4, 3] : null,
            MarkerType = markers || data.Length == 1 ? Palette.Marker(index) : MarkerType.None,
            MarkerFill = Palette.Colour(index),
            MarkerSize = 3.5,
        });
    }

    /// <summary>Every point adds to the file, so thin out more than a few thousand.</summary>
    public Chart Points(string name, IEnumerable<(double X, double Y)> points)
    {
        var (index, data) = (IndexOf(name), Place(points).Where(point => point.IsDefined()).ToArray());
        return Add(name, () => new ScatterSeries
        {
            ItemsSource = data.Select(point => new ScatterPoint(point.X, point.Y)).ToArray(),
            MarkerType = Palette.Marker(index),
            MarkerFill = OxyColor.FromAColor(data.Length > 50 ? (byte)150 : (byte)255, Palette.Colour(index)),
            MarkerSize = data.Length > 50 ? 2.5 : 4,
        });
    }

    /// <summary>A shaded interval. Add it before its line, so that the line lies on top.</summary>
    public Chart Band(string name, IEnumerable<(double X, double Low, double High)> intervals)
    {
        var shown = intervals.Where(at => x.Shows(at.X) && y.Shows(at.Low) && y.Shows(at.High)).ToArray();
        var outline = Place(shown.Select(at => (at.X, at.Low)).Concat(shown.Reverse().Select(at => (at.X, at.High))));
        var fill = OxyColor.FromAColor(55, Palette.Colour(IndexOf(name)));
        layers.Add(model =>
        {
            var band = new PolygonAnnotation { Fill = fill, StrokeThickness = 0, Layer = AnnotationLayer.BelowSeries };
            band.Points.AddRange(outline);
            model.Annotations.Add(band);
        });
        return this;
    }

    /// <summary>Whiskers alone, to go with points or bars of the same name.</summary>
    public Chart ErrorBars(string name, IEnumerable<(double X, double Low, double High)> intervals)
    {
        var data = Place(intervals.SelectMany(at => new[] { (at.X, at.Low), (at.X, at.High), (double.NaN, double.NaN) }));
        var colour = Palette.Colour(IndexOf(name)).ChangeIntensity(0.7);
        return Add("", () => new LineSeries
        {
            ItemsSource = data,
            Color = colour,
            StrokeThickness = 1.25,
            MarkerType = MarkerType.Custom,
            MarkerOutline = [new(-1, -0.15), new(1, -0.15), new(1, 0.15), new(-1, 0.15)],
            MarkerFill = colour,
            MarkerSize = 4,
        });
    }

    /// <summary>Upright bars from 0, centred on each X. Shift X to set several series side by side.</summary>
    public Chart Bars(string name, IEnumerable<(double X, double Y)> tops, double width = 0.8)
    {
        var (index, shown) = (IndexOf(name), tops.Where(top => x.Shows(top.X) && y.Shows(top.Y)).ToArray());
        Place(shown.SelectMany(top => new[] { (top.X - (width / 2), y.Log ? top.Y / 2 : 0), (top.X + (width / 2), top.Y) }));
        return Add(name, () =>
        {
            var bars =
                new RectangleBarSeries { FillColor = OxyColor.FromAColor(200, Palette.Colour(index)), StrokeThickness = 0 };
            var foot = y.Log ? ys.DefaultIfEmpty(1).Min() / 100 : 0;
            Array.ForEach(
                shown, top => bars.Items.Add(new RectangleBarItem(top.X - (width / 2), foot, top.X + (width / 2), top.Y)));
            return bars;
        });
    }

    /// <summary>Level bars between two values of X, centred on each Y. Laid end to end, they make a stacked bar.</summary>
    public Chart Blocks(string name, IEnumerable<(double From, double To, double Y)> blocks)
    {
        var (index, shown) = (IndexOf(name), blocks.Where(at => x.Shows(at.From) && x.Shows(at.To) && y.Shows(at.Y)).ToArray());
        Place(shown.SelectMany(at => new[] { (at.From, at.Y), (at.To, at.Y) }));
        return Add(name, () =>
        {
            var bars = new RectangleBarSeries { FillColor = Palette.Colour(index), StrokeThickness = 0 };
            Array.ForEach(shown, at => bars.Items.Add(new RectangleBarItem(at.From, at.Y - 0.3, at.To, at.Y + 0.3)));
            return bars;
        });
    }

    /// <summary>A dashed level, such as a limit. The axis stretches to show it.</summary>
    public Chart HorizontalGuide(double level, string label = "")
    {
        ys.AddRange(y.Shows(level) ? [level] : []);
        return y.Shows(level) ? Guide(label, () => new LineAnnotation { Type = LineAnnotationType.Horizontal, Y = level }) : this;
    }

    /// <summary>The dashed line on which Y equals X.</summary>
    public Chart Diagonal(string label = "") => Guide(label, () => new LineAnnotation { Slope = 1, Intercept = 0 });

    /// <summary>A whole SVG file, which scales to any size.</summary>
    public string ToSvg()
    {
        var model = new PlotModel { Axes = { x.Build(AxisPosition.Bottom, xs), y.Build(AxisPosition.Left, ys) } };
        layers.ForEach(layer => layer(model));
        model.Legends.Add(new Legend
        {
            IsLegendVisible = model.Series.Count(series => series.Title is not null) > 1,
            LegendPlacement = LegendPlacement.Outside,
            LegendPosition = LegendPosition.BottomCenter,
            LegendOrientation = LegendOrientation.Horizontal,
            LegendItemSpacing = 18,
            LegendLineSpacing = 4,
            LegendPadding = 2,
            LegendFontSize = 13,
        });
        return SvgDrawing.Draw(model, title);
    }

    private int IndexOf(string name) => name == Grey ? Palette.GreySeries : Colours([name]).names.IndexOf(name);

    private DataPoint[] Place(IEnumerable<(double X, double Y)> points)
    {
        DataPoint[] data =
            [.. points.Select(at => x.Shows(at.X) && y.Shows(at.Y) ? new DataPoint(at.X, at.Y) : DataPoint.Undefined)];
        xs.AddRange(data.Where(point => point.IsDefined()).Select(point => point.X));
        ys.AddRange(data.Where(point => point.IsDefined()).Select(point => point.Y));
        return data;
    }

    private Chart Add(string name, Func<Series> make)
    {
        layers.Add(model =>
        {
            var series = make();
            series.Tag = name;
            series.Title = name == "" || model.Series.Any(other => name.Equals(other.Tag)) ? null : SvgDrawing.Literal(name, 40);
            model.Series.Add(series);
        });
        return this;
    }

    private Chart Guide(string label, Func<LineAnnotation> make)
    {
        layers.Add(model =>
        {
            var line = make();
            (line.Color, line.TextColor, line.LineStyle) = (Palette.Muted, Palette.Muted, LineStyle.LongDash);
            (line.Text, line.Layer) = (SvgDrawing.Literal(label), AnnotationLayer.BelowSeries);
            model.Annotations.Add(line);
        });
        return this;
    }
}
