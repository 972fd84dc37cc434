using System.Globalization;
using OxyPlot;
using OxyPlot.Axes;

namespace Testbed.Reporting.Charts;

/// <summary>An axis. Its title carries the unit. An end that is not given follows the data.</summary>
internal sealed record ChartAxis(string Title, bool Log = false, double? Min = null, double? Max = null)
{
    /// <summary>Names to stand at 0, 1, 2 and so on, in place of numbers.</summary>
    public IReadOnlyList<string>? Categories { get; init; }

    /// <summary>Whether ticks keep to whole numbers, as for frames or users.</summary>
    public bool Whole { get; init; }

    public bool Shows(double value) => double.IsFinite(value) && (!Log || value > 0);

    /// <summary>Builds the axis for the values that will be drawn on it.</summary>
    public Axis Build(AxisPosition position, IReadOnlyCollection<double> values)
    {
        Axis axis = Log ? new LogarithmicAxis() : new LinearAxis();
        (axis.Minimum, axis.Maximum) = Categories is null ? Range(values) : (-0.5, Math.Max(Categories.Count, 1) - 0.5);
        (axis.Position, axis.Title, axis.LabelFormatter) = (position, SvgDrawing.Literal(Title), Label);
        (axis.AxislineStyle, axis.AxislineColor, axis.TicklineColor) = (LineStyle.Solid, Palette.Muted, Palette.Muted);
        axis.MajorGridlineStyle = Categories is null ? LineStyle.Solid : LineStyle.None;
        axis.MajorGridlineColor = Palette.Grid;
        (axis.MinorTickSize, axis.MajorTickSize, axis.AxisTitleDistance) = (Log ? 2 : 0, 4, 8);
        axis.IntervalLength = position == AxisPosition.Left ? 40 : 60;
        axis.MinimumMajorStep = Whole ? 1 : 0;
        if (Categories is not null)
        {
            (axis.MajorStep, axis.MinorStep) = (1, 1);
            axis.Angle = position == AxisPosition.Bottom && Categories.Sum(name => name.Length + 2) > 70 ? -40 : 0;
        }

        return axis;
    }

    private (double Low, double High) Range(IReadOnlyCollection<double> values)
    {
        var all = values.Concat(new[] { Min, Max }.OfType<double>().Where(Shows)).DefaultIfEmpty(1).ToArray();
        var scaled = all.Select(value => Log ? Math.Log10(value) : value).ToArray();
        var (low, high) = (scaled.Min(), scaled.Max());

        // Equal values, or ones that differ only by rounding, have no range to take a margin from.
        var isFlat = high - low <= 1e-9 * Math.Abs(high);
        var margin = !isFlat ? 0.04 * (high - low) : Log || high == 0 ? 1 : 0.1 * Math.Abs(high);
        (low, high) = Log ? (Math.Pow(10, low - margin), Math.Pow(10, high + margin)) : (low - margin, high + margin);
        var (from, to) = (Min is { } min && Shows(min) ? min : low, Max is { } max && Shows(max) ? max : high);
        return from < to ? (from, to) : (low, high);
    }

    private string Label(double value)
    {
        if (Categories is not null)
        {
            return SvgDrawing.Literal(Categories.ElementAtOrDefault((int)Math.Round(value)) ?? "", 24);
        }

        var format = value == 0 || Math.Abs(value) is >= 1e-4 and < 1e7 ? "0.##########" : "0.######e0";
        return (value + 0.0).ToString(format, CultureInfo.InvariantCulture).Replace('-', '−');
    }
}
