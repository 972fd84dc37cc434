using Testbed.Benches.Specs;
using Testbed.Files.Units;
using Testbed.Hardware;
using Testbed.Hardware.Monitors;
using Testbed.Hardware.Timing;

namespace Testbed.Benches.Measuring;

/// <summary>A supply rail of an open bench: picks its monitor's range, and lets no doubtful sample through.</summary>
internal sealed class Rail
{
    // An average hides clipped peaks, so ranges are chosen with room for ripple, and the top of one is not trusted.
    private const double Headroom = 0.8;
    private const double Clipping = 0.98;

    private readonly RailSpec spec;
    private readonly IPowerMonitor monitor;
    private readonly StuckReadingDetector detector;
    private readonly bool allowReversed;
    private Load? rangedFor;
    private int range;

    public Rail(RailSpec spec, IPowerMonitor monitor, BenchClock clock, bool allowReversed)
    {
        (this.spec, this.monitor, this.allowReversed) = (spec, monitor, allowReversed);
        detector = new StuckReadingDetector(Accuracy.CurrentStepA, spec.Chip == RailSpec.CustomChip ? null : Quick);

        PowerSample? Quick(int onRange)
        {
            clock.Sleep(monitor.Start(TimeSpan.Zero, onRange));
            return ReadSigned();
        }
    }

    public RailSpec Spec => spec;

    public MonitorAccuracy Accuracy => monitor.Accuracy;

    /// <summary>False until <see cref="Initialize"/> has succeeded, and again after a fault.</summary>
    public bool IsReady { get; private set; }

    /// <summary>The largest current that it can measure.</summary>
    public double LimitA => Clipping * Accuracy.Ranges[^1].FullScaleA;

    public string ReversalMend =>
        spec.Reversed ? "Remove 'reversed' from this rail." : "Swap IN+ and IN-, or write 'reversed: true' for this rail.";

    private int Widest => Accuracy.Ranges.Count - 1;

    /// <summary>With its radio asleep: sets the monitor up if need be, and proves that it converts.</summary>
    public void Initialize() => Guard(() =>
    {
        if (!IsReady)
        {
            monitor.Initialize();
            rangedFor = null;
        }

        return IsReady = detector.IsStuckAtRest(Widest)
            ? throw new DisturbanceException(
                spec.Device, Disturbance.MonitorStuck, "its reading is stuck. Power the monitor off and on.")
            : true;
    });

    public bool NeedsRanging(Load load) => Widest > 0 && rangedFor != load;

    public TimeSpan Start(TimeSpan longest, Load load, bool widest) =>
        Guard(() => monitor.Start(longest, widest || NeedsRanging(load) ? Widest : range));

    /// <summary>
    /// The conversion's result, or null if it must be taken again. Each result also picks the range for the load.
    /// </summary>
    public PowerSample? Read(Load load, bool onlyForRange) =>
        Guard(() => ReadSigned() is { } sample ? Judge(sample, load, onlyForRange) : null);

    public DisturbanceException NoResult()
    {
        IsReady = false;
        return new DisturbanceException(spec.Device, Disturbance.MonitorStuck, "the monitor finishes no conversion.");
    }

    private PowerSample? ReadSigned() => monitor.Read() switch
    {
        null => null,
        { } raw when !double.IsFinite(raw.PowerW) || raw.Range < 0 || raw.Range > Widest =>
            throw new HardwareException(spec.Device, $"its monitor gave an impossible sample: {raw}."),
        { } raw => spec.Reversed ? raw with { CurrentA = -raw.CurrentA } : raw,
    };

    private PowerSample? Judge(PowerSample sample, Load load, bool onlyForRange)
    {
        var sizeA = Math.Abs(sample.CurrentA);
        var clipped = sizeA >= Clipping * Accuracy.Ranges[sample.Range].FullScaleA;

        // Past the widest range the current is unknown, and may be over any limit.
        if (spec.MaxCurrentA is { } limitA && (sizeA > limitA || (clipped && sample.Range == Widest)))
        {
            throw new OverCurrentException(
                spec.Device,
                $"over-current: {(clipped ? "at least " : "")}{Amps(sizeA)}, with max_current at {Amps(limitA)}. "
                + (sizeA > limitA ? "Look for a short or a bad antenna." : "The monitor can read no more: use a smaller shunt."));
        }

        if (clipped)
        {
            rangedFor = null;
            return sample.Range < Widest ? null : throw new DisturbanceException(
                spec.Device, Disturbance.MonitorOverRange,
                $"the current is over the {Amps(LimitA)} that its monitor can read. Use a smaller shunt.");
        }

        // The short conversion that picks a range can catch a capacitor feeding back into a supply that has just drooped.
        if (!allowReversed && !onlyForRange
            && sample.CurrentA < -((2 * Accuracy.Ranges[sample.Range].OffsetLimitA) + (20 * Accuracy.CurrentStepA)))
        {
            throw new HardwareException(spec.Device, $"the current is negative ({Amps(sample.CurrentA)}). {ReversalMend}");
        }

        if (detector.IsStuck(load, sample, onlyForRange))
        {
            throw new DisturbanceException(spec.Device, Disturbance.MonitorStuck, "its reading is stuck.");
        }

        if (rangedFor != load)
        {
            range = Enumerable.Range(0, Widest).FirstOrDefault(i => sizeA <= Headroom * Accuracy.Ranges[i].FullScaleA, Widest);
            rangedFor = load;
        }

        return sample;
    }

    private static string Amps(double currentA) => Dimension.Current.Format(currentA, 3);

    private T Guard<T>(Func<T> action)
    {
        try
        {
            return action();
        }
        catch (DisturbanceException)
        {
            IsReady = false;
            throw;
        }
    }
}
