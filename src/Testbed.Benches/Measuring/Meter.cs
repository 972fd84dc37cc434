using Testbed.Benches.Driving;
using Testbed.Hardware.Monitors;
using Testbed.Hardware.Protocol;

namespace Testbed.Benches.Measuring;

/// <summary>
/// Takes one measurement: all monitors and the receiver over the same window. The steps follow from the window's length and the
/// replies alone, never from how long they took, so that a transcript can be replayed.
/// </summary>
internal sealed class Meter(RadioSet set, TimeSpan window, MeasureOptions options)
{
    private const int MostRetakes = 3;
    private const int WireBytesPerSample = 240;

    // The INA219's longest useful conversion: 128 samples of the current and 16 of the voltage.
    private static readonly TimeSpan FullConversion = TimeSpan.FromMilliseconds(85);
    private static readonly TimeSpan RangingTime = TimeSpan.FromMilliseconds(2);

    private readonly Dictionary<Rail, List<PowerSample>> samples = set.Radios.SelectMany(radio => radio.Rails)
        .ToDictionary(rail => rail, _ => new List<PowerSample>());

    public Measurement Take()
    {
        var listening = options.Listen && set.LoadOf(set.Ap).Links > 0;
        if (listening)
        {
            set.Only(set.Ap, ap => ap.Driver.StartMeasurement(window, options.CaptureIq));
        }

        var start = set.Clock.Now;
        SampleSupplies();
        set.Wait(start + window - set.Clock.Now);
        var received = Enumerable.Repeat(Reception.Off, set.Ap.Links).ToArray();
        if (listening)
        {
            set.Only(set.Ap, ap => received = ap.Driver.Fetch());
        }

        // A radio that restarted or timed out at any moment of the window says so now.
        set.Each(radio => radio.Driver.Ping());
        var draws = set.Radios.Select(radio => new RadioDraw([.. radio.Rails.Select(rail => samples[rail])]));
        return new Measurement(start, window, [.. draws], received);
    }

    private void SampleSupplies()
    {
        var gap = set.Radios.Max(radio => radio.Driver.Connection.ByteTime * (WireBytesPerSample * radio.Rails.Count));
        var left = window;
        if (!options.WidestRange && set.Radios.Any(radio => radio.Rails.Any(rail => rail.NeedsRanging(set.LoadOf(radio)))))
        {
            Convert(TimeSpan.Zero, (radio, rail) => rail.NeedsRanging(set.LoadOf(radio)), keep: false);
            left -= RangingTime + gap;
        }

        // The last result may be read after the window, as the radios hold their setting until then.
        var count = options.Samples ?? Math.Max(1, (int)((left + gap) / (FullConversion + gap)));
        var longest = ((left + gap) / count) - gap;
        for (var sample = 0; sample < count; sample++)
        {
            Convert(longest, (_, _) => true, keep: true);
        }

        // A retake is owed only where a rail would otherwise miss what was asked for.
        var least = options.Samples ?? 1;
        for (var retake = 0; samples.FirstOrDefault(pair => pair.Value.Count < least).Key is { } lacking; retake++)
        {
            if (retake == MostRetakes)
            {
                throw lacking.NoResult();
            }

            set.AirTime.Overrun(longest, set.Clock.Now);
            Convert(longest, (_, rail) => samples[rail].Count < least, keep: true);
        }
    }

    private void Convert(TimeSpan longest, Func<BenchRadio, Rail, bool> wanted, bool keep)
    {
        var rails = set.Radios.Select(radio => radio.Rails.Where(rail => wanted(radio, rail)).ToArray()).ToArray();
        var ready = new TimeSpan[rails.Length];
        set.Each(radio =>
        {
            foreach (var rail in rails[radio.Index])
            {
                var time = rail.Start(longest, set.LoadOf(radio), options.WidestRange);
                ready[radio.Index] = TimeSpan.FromTicks(Math.Max(ready[radio.Index].Ticks, (set.Clock.Now + time).Ticks));
            }
        });
        set.Wait(ready.Max() - set.Clock.Now);
        set.Each(radio =>
        {
            foreach (var rail in rails[radio.Index])
            {
                if (rail.Read(set.LoadOf(radio), onlyForRange: !keep) is { } sample && keep)
                {
                    samples[rail].Add(sample);
                }
            }
        });
    }
}
