using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using Testbed.Calibration.Format;
using Testbed.Files;

namespace Testbed.Calibration.Tables;

/// <summary>Fits one radio to measurements that were made elsewhere.</summary>
internal sealed class TableFit
{
    private const double PoorLine = 0.05;

    private readonly Dictionary<string, string> unknown = [];
    private readonly List<string> notes =
    [
        "The intervals cover the table's scatter only. It does not state its instruments' errors, which may be larger.",
    ];
    private readonly List<string> warnings = [];
    private readonly List<TablePoint> points;
    private readonly List<TablePoint> awake;
    private readonly TableLine line;
    private readonly bool isAp;
    private readonly bool isNominal;

    public TableFit(TextTable table, ColumnChoice choice, RadioRole role)
    {
        isAp = role == RadioRole.Ap;
        var columns = new ColumnFinder(table, choice);
        var (tx, supply) = (isAp ? null : columns.Tx(), columns.Supply());
        isNominal = tx is not null && tx.Heading == columns.Setting()?.Heading;
        points = TablePoints.Read(table, columns, tx, supply);
        awake = points.FindAll(point => point.SetAside is null && (isAp || point.Links > 0));
        var isTotal =
            tx?.Heading.Has("total", "sum") == true ? true
            : tx?.Heading.Has("link", "each") == true ? false
            : (bool?)null;
        line = TableLine.Through(awake, isTotal);
        if (line.Fit is null)
        {
            throw new InputException(
                $"{table.Path}: {awake.Count} usable rows of {points.Count} are too few to fit, "
                    + "or vary links and power only together. "
                    + "Measure at least three rows, at different powers for the same number of links."
                    + (points.Find(point => point.SetAside is not null) is { } first
                        ? $" Line {first.Line} was set aside: {first.SetAside}."
                        : ""));
        }

        var output = tx is null ? "" : $", and the RF output {tx.Heading}";
        notes.Insert(
            0,
            $"The draw is {string.Join(" times ", supply.Select(column => column.Heading))}{output}."
        );
        if (isTotal is null && tx is not null && awake.Exists(point => point.Links > 1))
        {
            warnings.Add(
                $"{tx.Heading} is read as "
                    + $"{(line.IsTotal ? "the total of all links, which fits far better" : "the power of each link")}. "
                    + "To say which it is, put 'total' or 'per link' in its name.");
        }
    }

    public CalibrationFile ToCalibration(string name, string source, DateTimeOffset now)
    {
        var radio = Radio(name);
        var rejected = points.FindAll(point => point.SetAside is not null);
        if (rejected.Count > 0)
        {
            warnings.Add(
                $"Set aside {rejected.Count} of {points.Count} rows, "
                    + $"on lines {string.Join(", ", rejected.Take(30).Select(point => point.Line))}"
                    + $"{(rejected.Count > 30 ? " and more" : "")}. Line {rejected[0].Line}: {rejected[0].SetAside}.");
        }

        return new CalibrationFile
        {
            Provenance = new Provenance { CreatedAt = now, Source = source },
            Warnings = warnings,
            RejectedLines = rejected.ConvertAll(point => point.Line),
            Radios = [radio],
        };
    }

    private RadioCalibration Radio(string name)
    {
        var test = line.Test();
        var curve = isAp ? null : new TableCurve(awake, line.IsTotal);
        var isCurved = test is { Rejected: true } && curve is { Points.Count: > 1 };
        var worst = awake
            .Where(point => point.SupplyW > 0)
            .Select(point => Math.Abs((line.At(point) / point.SupplyW) - 1))
            .DefaultIfEmpty()
            .Max();
        if (!isCurved && worst > PoorLine)
        {
            warnings.Add(
                $"The straight line misses a row by {(int)Math.Round(100 * worst)} %. Repeat each setting three times or more, "
                    + "to tell noise from shape."
            );
        }

        if (isCurved && curve!.BaseW is not null)
        {
            notes.Add($"The amplifier's draw at its lowest output counts as part of {(line.IsTotal ? "p_sta_w" : "p_dyn_w")}.");
        }

        // With one power for every link, a link's cost includes its amplifier's.
        var separable = line.HasCounts && (line.HasPowers || isAp);
        var linePerLinkW = separable ? line.Sum(0, 1, 0) : null;
        var lineBaseW = separable || (line.HasCounts && !line.IsTotal) ? line.Sum(1, 0, 0) : null;
        var (baseW, perLinkW) = isCurved ? (curve!.BaseW, curve.PerLinkW) : (lineBaseW, linePerLinkW);
        var idleW = isAp ? new Estimate(0) : Idle();
        var lacking = line.HasCounts
            ? "It needs two or more powers, each at two or more link counts."
            : "It needs two or more link counts.";
        return new RadioCalibration
        {
            Name = name,
            Role = isAp ? RadioRole.Ap : RadioRole.User,
            Model = isCurved ? DrawModel.Curve : DrawModel.Linear,
            PIdleW = Physical("p_idle_w", idleW, "It needs rows with the radio asleep: 0 links, or an output of 'off'."),
            PStaW = Physical(
                "p_sta_w",
                baseW is null || idleW is null
                    ? null
                    : new Estimate(baseW.Value - idleW.Value, double.Hypot(baseW.U95, idleW.U95)),
                baseW is null
                    ? lacking
                    : "Without rows with the radio asleep it cannot be told from p_idle_w. p_fixed_w has their sum."),
            PDynW = Physical("p_dyn_w", perLinkW, lacking),
            LinePDynW = isCurved && linePerLinkW is { Value: >= 0 } ? linePerLinkW : null,
            PaEfficiency = Efficiency(),
            PFixedW = Fixed(),
            Unknown = unknown,
            Notes = notes,
            SharedAmplifier = line.IsTotal,
            OutputSource = isNominal || isAp ? OutputSource.Nominal : OutputSource.Table,
            Quality = new FitQuality { Line = test },
            Curve = curve?.Points ?? [],
            Samples = points.ConvertAll(point => ToSample(point, isCurved ? curve!.At : each => line.At(each), idleW)),
        };
    }

    private Sample ToSample(TablePoint point, Func<TablePoint, double?> model, Estimate? idleW)
    {
        var asleep = point is { Links: 0, SetAside: null } && !isAp;
        return new Sample
        {
            Line = point.Line,
            Asleep = asleep,
            Links = point.Links,
            RfW = line.RfW(point),
            SupplyW = point.SupplyW,
            FittedW =
                point.SetAside is not null ? null
                : asleep ? idleW?.Value
                : model(point),
            SetAside = point.SetAside,
        };
    }

    /// <summary>One row alone has no scatter of its own, and takes the line's.</summary>
    private Estimate? Idle() =>
        points.Where(point => point is { Links: 0, SetAside: null }).Select(point => point.SupplyW).ToArray() switch
        {
            [] => null,
            [var only] => new Estimate(
                only,
                StudentT.InvCDF(0, 1, line.Fit!.DegreesOfFreedom, 0.975) * Math.Sqrt(line.Fit.ResidualVariance)),
            var rows => new Estimate(
                rows.Mean(),
                StudentT.InvCDF(0, 1, rows.Length - 1, 0.975) * rows.StandardDeviation() / Math.Sqrt(rows.Length)),
        };

    private Estimate? Fixed() =>
        !line.HasPowers && !isAp ? Unknown("p_fixed_w", "It needs two or more powers, to be told from the amplifier's draw.")
        : !line.HasCounts && awake[0].Links != 1
            ? Unknown("p_fixed_w", "It needs rows with one link on, or two or more link counts.")
        : line.Sum(1, 1, 0);

    private Estimate? Efficiency()
    {
        if (!line.HasPowers)
        {
            return Unknown("pa_efficiency", isAp ? "An access point has no amplifier." : "It needs two or more powers.");
        }

        var slope = line.Sum(0, 0, 1);
        if (slope.Value <= Math.Max(slope.U95, 1e-9))
        {
            return Unknown("pa_efficiency", "The rows are too few or too scattered to show the draw rising with the output.");
        }

        if (isNominal)
        {
            notes.Add("pa_efficiency is nominal: the table has settings, and no measured output.");
        }

        if (slope.Value < 1)
        {
            warnings.Add("pa_efficiency is over 1, which no amplifier reaches. Check the columns and their units.");
        }

        return slope.Inverse();
    }

    private Estimate? Physical(string field, Estimate? estimate, string whyNot) =>
        estimate switch
        {
            null => Unknown(field, whyNot),
            _ when estimate.Value < -estimate.U95 - 1e-12 => Unknown(
                field,
                "The fit makes it negative, so the model does not describe this radio."),
            _ => estimate with { Value = Math.Max(0, estimate.Value), BelowResolution = estimate.Value < estimate.U95 },
        };

    private Estimate? Unknown(string field, string why)
    {
        unknown[field] = why;
        return null;
    }
}
