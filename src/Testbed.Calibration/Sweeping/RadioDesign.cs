using Testbed.Benches;
using Testbed.Calibration.Format;
using Testbed.Calibration.Statistics;

namespace Testbed.Calibration.Sweeping;

/// <summary>
/// The points at which one radio is measured. Each pass visits every setting once, in a new order and on other links. Over three
/// passes a setting is seen on one link, on as many as it can have, and on a number in between.
/// </summary>
internal sealed class RadioDesign
{
    private const int SleepsPerPass = 2, ValidationsPerPass = 3, ReferencesPerPass = 4, ChainCounts = 8, LeastPoints = 12;
    private const double Slack = 1 + 1e-9, OneDb = 1.2589;

    private static readonly double[] Crowding = [0.25, 0.45, 0.65, 0.85, 1];

    private readonly BenchRadio radio;
    private readonly Point[] largeTotals;

    /// <param name="settingsW">The settings to calibrate, rising. None for the access point.</param>
    public RadioDesign(BenchRadio radio, double[] settingsW)
    {
        (this.radio, SettingsW) = (radio, settingsW);
        largeTotals = radio.HasSharedAmplifier ? [.. LargeTotals()] : [];
        var half = (radio.Links + 1) / 2;
        Lightest = radio.IsAp ? new Point(0) : Point.Sleep;
        Heaviest = radio.IsAp ? new Point(radio.Links) : Loads().MaxBy(point => point.TotalW)!;
        Reference = (radio.IsAp ? new Point(half) : Sharing(half, Heaviest.TotalW / 4)) with { Kind = SampleKind.Reference };
        var crowded = radio.HasSharedAmplifier
            ? Crowding.Select(share => Sharing(radio.Links, share * Heaviest.TotalW)).Append(Heaviest)
            : [];
        ToHear = [.. settingsW.Select(settingW => new Point(1, settingW)), .. crowded.Where(point => point.Links > 1)];
    }

    public double[] SettingsW { get; }

    public Point Lightest { get; }

    public Point Heaviest { get; }

    public Point Reference { get; }

    /// <summary>The points whose output is measured: each setting alone, and a shared amplifier ever more loaded.</summary>
    public Point[] ToHear { get; }

    /// <summary>The fewest visits that a pass needs.</summary>
    public int Length =>
        Math.Max(LeastPoints, SettingsW.Length + largeTotals.Length + SleepsPerPass + 1) + ValidationsPerPass + ReferencesPerPass;

    /// <param name="length">At least <see cref="Length"/>. Spare visits go to more points.</param>
    public Point[] Pass(int pass, int length, int seed)
    {
        var random = Seeded.Random(seed, radio.Index, pass);
        var points = Enumerable.Range(pass, length)
            .SelectMany(round => Round(round, random))
            .Take(length - ValidationsPerPass - ReferencesPerPass)
            .Concat(Enumerable.Range(0, ValidationsPerPass).Select(_ => Unseen(random) with { Kind = SampleKind.Validation }))
            .Select(point => point with { FirstLink = random.Next(radio.Links) })
            .Shuffled(random)
            .ToList();
        for (var i = 0; i < ReferencesPerPass; i++)
        {
            points.Insert(((2 * i) + 1) * length / (2 * ReferencesPerPass), Reference);
        }

        return [.. points];
    }

    private Point[] Round(int round, Random random)
    {
        // Being awake with no link on shows the static draw directly. A shared amplifier's curve has no place for it, unless one
        // link is all that it can send on: then there is no other second link count.
        var isWanted = radio.IsAp
            ? radio.Links == 1
            : !radio.HasSharedAmplifier || radio.Links == 1 || 2 * SettingsW[0] > radio.MaxTotalW * Slack;
        Point[] awake = isWanted ? [new Point(0)] : [];
        if (radio.IsAp)
        {
            var counts = Enumerable.Range(0, ChainCounts).Select(i => Math.Pow(i / (ChainCounts - 1.0), 2) * (radio.Links - 1));
            return
            [
                .. awake,
                .. counts.Select(more => 1 + (int)Math.Ceiling(more)).Distinct().Select(count => new Point(count))
                    .Shuffled(random),
            ];
        }

        var points = SettingsW.Select((settingW, index) => ((round + index) % 3, radio.HasSharedAmplifier) switch
        {
            (0, _) or (2, true) => new Point(1, settingW),
            (1, true) => Sharing(radio.Links, settingW),
            (1, false) => new Point(radio.Links, settingW),
            _ => new Point(random.Next(1, radio.Links + 1), settingW),
        });
        var large = largeTotals.Select((point, index) => (round + index) % 3 == 1 ? Sharing(radio.Links, point.TotalW) : point);
        return [.. Enumerable.Repeat(Point.Sleep, SleepsPerPass).Concat(awake).Concat(large).Concat(points).Shuffled(random)];
    }

    /// <summary>Up to so many links, at the setting that comes closest to a total without passing it.</summary>
    private Point Sharing(int mostLinks, double totalW)
    {
        var links = (int)Math.Clamp(totalW * Slack / SettingsW[0], 1, mostLinks);
        return new Point(links, SettingsW.LastOrDefault(settingW => links * settingW <= totalW * Slack, SettingsW[0]));
    }

    /// <summary>
    /// Every number of links at every setting within the cap. Where one more would pass it, that one is set lower.
    /// </summary>
    private IEnumerable<Point> Loads()
    {
        foreach (var settingW in SettingsW)
        {
            var most = (int)Math.Min(radio.Links, radio.MaxTotalW * Slack / settingW);
            for (var links = 1; links <= most; links++)
            {
                yield return new Point(links, settingW);
            }

            var lastW = SettingsW.LastOrDefault(otherW => (most * settingW) + otherW <= radio.MaxTotalW * Slack);
            if (most < radio.Links && lastW > 0)
            {
                yield return new Point(most + 1, [.. Enumerable.Repeat(settingW, most), lastW]);
            }
        }
    }

    /// <summary>The totals that one link cannot reach, from the largest down in steps of about 1 dB.</summary>
    private IEnumerable<Point> LargeTotals()
    {
        var belowW = double.PositiveInfinity;
        var large = Loads().Where(point => point.TotalW > SettingsW[^1] * Slack);
        foreach (var point in large.OrderByDescending(point => point.TotalW))
        {
            if (point.TotalW <= belowW)
            {
                belowW = point.TotalW / OneDb;
                yield return point;
            }
        }
    }

    /// <summary>Links at unequal settings, as a scheduler would choose them.</summary>
    private Point Unseen(Random random)
    {
        var links = random.Next(1, radio.Links + 1);
        if (radio.IsAp)
        {
            return new Point(links);
        }

        var highest = Sharing(links, Heaviest.TotalW);
        var allowedW = Array.FindAll(SettingsW, settingW => settingW <= highest.SettingsW[0]);
        return new Point(highest.Links, random.GetItems(allowedW, highest.Links));
    }
}
