using Testbed.Benches;
using Testbed.Benches.Measuring;
using Testbed.Calibration.Format;
using Testbed.Hardware;

namespace Testbed.Calibration.Sweeping;

/// <summary>
/// Takes a sweep's visits, and hands back those of an interrupted sweep first. Every choice that a sweep makes follows from its
/// seed
/// and from earlier visits, so that is all that resuming needs.
/// </summary>
internal sealed class Recorder(Bench bench, Journal? journal)
{
    private const int MostTries = 8;

    private readonly IReadOnlyList<Visit> earlier = journal?.Visits ?? [];
    private readonly List<string> retakes = [];
    private TimeSpan? start;
    private int taken;

    public int Session => earlier.Count == 0 ? 0 : earlier[^1].Session + 1;

    public double ElapsedS { get; private set; }

    public IReadOnlyList<string> Retakes => retakes;

    /// <summary>Applies a setting and takes each probe in turn, all over again after a fault.</summary>
    public Visit Take(BenchSetting setting, params Probe[] probes)
    {
        var visit = taken < earlier.Count ? earlier[taken] : Measure(setting, probes);
        if (taken++ >= earlier.Count)
        {
            journal?.Append(visit);
        }

        ElapsedS = visit.AtS;
        retakes.AddRange(visit.Retakes);
        return visit;
    }

    private Visit Measure(BenchSetting setting, Probe[] probes)
    {
        start ??= bench.Now - TimeSpan.FromSeconds(ElapsedS);
        var faults = new List<string>();
        while (true)
        {
            try
            {
                bench.Apply(setting);
                var shots = Array.ConvertAll(probes, probe => Shoot(setting, probe));
                return new Visit((bench.Now - start.Value).TotalSeconds, Session, shots, faults);
            }
            catch (DisturbanceException fault)
            {
                faults.Add(fault.Message);
                if (faults.Count == MostTries)
                {
                    throw new HardwareException(
                        fault.Device, $"one point was spoiled {MostTries} times in a row: {fault.Detail}", fault);
                }
            }
        }
    }

    private Shot Shoot(BenchSetting setting, Probe probe)
    {
        bench.Wait(probe.Wait);
        var measurement = bench.Measure(
            probe.Window, new MeasureOptions { Samples = 1, WidestRange = probe.WidestRange, Listen = probe.Listen });
        var heard = measurement.Received.Where((_, link) => probe.Listen && setting.Chains[link]);
        return new Shot(
            [.. measurement.Draws.Select(draw => ToReadings(draw).ToArray())],
            [.. heard.Select(reception => double.IsFinite(reception.PowerW) ? reception.PowerW : Shot.Saturated)]);

        // Rounding drops the binary dust that would double the size of the file.
        static IEnumerable<Reading> ToReadings(RadioDraw draw) => draw.Rails.SelectMany((samples, rail) =>
            samples.Select(sample =>
                new Reading(rail, Math.Round(sample.CurrentA, 12), Math.Round(sample.BusV, 9), sample.Range)));
    }
}
