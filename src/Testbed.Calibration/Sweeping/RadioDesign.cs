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
        Heaviest = radio.IsAp ? new Point(radio.Links) : Uniform().MaxBy(Total)!;
        Reference = (radio.IsAp ? new Point(half) : Sharing(half, Total(Heaviest) / 4)) with { Kind = SampleKind.Reference };
        var crowded = radio.HasSharedAmplifier ? Crowding.Select(share => Sharing(radio.Links, share * Total(Heaviest))).Append(Heaviest) : [];
        ToHear = [.. settingsW.Select(settingW => new Point(1, settingW)), .. crowded.Where(point => point.Links > 1)];
    }

    public double[] SettingsW { get; }

    public Point Lightest { get; }

    public Point Heaviest { get; }

    public Point Reference { get; }

    /// <summary>The points whose output is measured: each setting alone, and a shared amplifier ever more loaded.</summary>
    public Point[] ToHear { get; }

    /// <summary>The fewest visits that a pass needs.</summary>
    public int Length => Math.Max(LeastPoints, SettingsW.Length + largeTotals.Length + SleepsPerPass + 1) + ValidationsPerPass + ReferencesPerPass;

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

    private static double Total(Point point) => point.Links * point.SettingsW[0];

    private Point[] Round(int round, Random random)
    {
        // With one link, being awake without it is the only second link count that there is.
        Point[] awake = radio.Links == 1 ? [new Point(0)] : [];
        if (radio.IsAp)
        {
            var counts = Enumerable.Range(0, ChainCounts).Select(i => Math.Pow(i / (ChainCounts - 1.0), 2) * (radio.Links - 1));
            return [.. awake, .. counts.Select(more => 1 + (int)Math.Ceiling(more)).Distinct().Select(count => new Point(count)).Shuffled(random)];
        }

        var points = SettingsW.Select((settingW, index) => ((round + index) % 3, radio.HasSharedAmplifier) switch
        {
            (0, _) or (2, true) => new Point(1, settingW),
            (1, true) => Sharing(radio.Links, settingW),
            (1, false) => new Point(radio.Links, settingW),
            _ => new Point(random.Next(1, radio.Links + 1), settingW),
        });
        return [.. Enumerable.Repeat(Point.Sleep, SleepsPerPass).Concat(awake).Concat(largeTotals).Concat(points).Shuffled(random)];
    }

    /// <summary>Up to so many links, at the setting that comes closest to a total without passing it.</summary>
    private Point Sharing(int mostLinks, double totalW)
    {
        var links = (int)Math.Clamp(totalW * Slack / SettingsW[0], 1, mostLinks);
        return new Point(links, SettingsW.LastOrDefault(settingW => links * settingW <= totalW * Slack, SettingsW[0]));
    }

    private IEnumerable<Point> Uniform() => SettingsW
        .SelectMany(settingW => Enumerable.Range(1, radio.Links).Select(links => new Point(links, settingW)))
        .Where(point => Total(point) <= radio.MaxTotalW * Slack);

    /// <summary>The totals that one link cannot reach, from the largest down in steps of about 1 dB.</summary>
    private IEnumerable<Point> LargeTotals()
    {
        var belowW = double.PositiveInfinity;
        foreach (var point in Uniform().Where(point => Total(point) > SettingsW[^1] * Slack).OrderByDescending(Total))
        {
            if (Total(point) <= belowW)
            {
                belowW = Total(point) / OneDb;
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

        var highest = Sharing(links, Total(Heaviest));
        var allowedW = Array.FindAll(SettingsW, settingW => settingW <= highest.SettingsW[0]);
        return new Point(highest.Links, random.GetItems(allowedW, highest.Links));
    }
}
