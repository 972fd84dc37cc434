using Testbed.Benches.Driving;
using Testbed.Benches.Measuring;
using Testbed.Benches.Tuning;
using Testbed.Benches.Wiring;
using Testbed.Hardware;
using Testbed.Hardware.Timing;

namespace Testbed.Benches;

/// <summary>
/// An open bench, for one thread. Whatever a method throws, every radio has been told to sleep first, and disposing does the
/// same. A radio that is awake must hear from this class every 800 ms, so between calls that may be far apart, call
/// <see cref="Sleep"/>.
/// </summary>
public sealed class Bench : IDisposable
{
    private const int MostTriesToApply = 4;

    private readonly BenchAssembly assembly;
    private readonly RadioSet set;
    private readonly FrequencyTracker tracker;
    private bool closed;

    private Bench(BenchFile file, BenchAssembly assembly, BenchClock clock, BenchOptions options)
    {
        (File, this.assembly, Options) = (file, assembly, options);
        set = new RadioSet(file, assembly.Connect(), assembly.Fanout, clock, options.Stop);
        Users = [.. Radios.Where(radio => !radio.IsAp)];
        tracker = new FrequencyTracker(this, set);
    }

    /// <summary>The file that it was opened from.</summary>
    public BenchFile File { get; }

    /// <summary>Every radio, in the file's order.</summary>
    public IReadOnlyList<BenchRadio> Radios => set.Radios;

    /// <summary>The radios that transmit, in the file's order, which is the order of their links.</summary>
    public IReadOnlyList<BenchRadio> Users { get; }

    /// <summary>The access point.</summary>
    public BenchRadio Ap => set.Ap;

    /// <summary>
    /// The time since it was opened. On a simulated bench this is virtual, and passes only in waits and measurements.
    /// </summary>
    public TimeSpan Now => set.Clock.Now;

    /// <summary>
    /// The width in which the access point measures noise. Noise in a link is in proportion to the link's own bandwidth.
    /// </summary>
    public double NoiseBandwidthHz => assembly.NoiseBandwidthHz;

    internal BenchClock Clock => set.Clock;

    /// <summary>The options in force, with the seed filled in.</summary>
    internal BenchOptions Options { get; }

    /// <summary>
    /// Sets every radio, each power rounded down to a level, after any rest that the duty cycle needs. A fault on the way is
    /// mended and the setting sent again. It does not wait for the radios to settle.
    /// </summary>
    /// <returns>The setting with the powers that the radios report as applied.</returns>
    /// <exception cref="ArgumentException">A power is outside a radio's levels or over its cap.</exception>
    public BenchSetting Apply(BenchSetting setting)
    {
        for (var tries = 1; ; tries++)
        {
            try
            {
                return Guard(() => ApplyOnce(setting), voidsMeasurement: tries == MostTriesToApply);
            }
            catch (DisturbanceException) when (tries < MostTriesToApply)
            {
                // The devices are back, and nothing was being measured.
            }
        }
    }

    /// <summary>Holds the setting for a time, without watching the supplies.</summary>
    /// <exception cref="DisturbanceException">The setting did not hold.</exception>
    public void Wait(TimeSpan duration) => Guard(() =>
    {
        set.AirTime.Extend(duration, Now);
        set.Wait(duration);
        return true;
    });

    /// <summary>Holds the setting for 1 ms to 60 s, and measures every supply and every chain that is on.</summary>
    /// <exception cref="DisturbanceException">A fault may have changed the result, so there is none.</exception>
    public Measurement Measure(TimeSpan window) => Measure(window, MeasureOptions.Default);

    /// <summary>Puts every radio to sleep, the access point too.</summary>
    /// <exception cref="HardwareException">A radio has stayed away. Its watchdog has switched it off.</exception>
    public void Sleep()
    {
        ObjectDisposedException.ThrowIf(closed, this);
        var errors = set.Sleep(_ => true);
        foreach (var fault in errors.OfType<DisturbanceException>())
        {
            assembly.Faults.Disturbed(fault, voidedMeasurement: false);
        }

        RadioSet.ThrowWorst([.. errors.Where(error => error is not DisturbanceException)]);
        if (Array.Exists(errors, error => error is not null))
        {
            Recovery.Restore(set, File.Timing.Reconnect);
        }
    }

    /// <summary>Puts every radio to sleep, closes the devices and gives up their locks.</summary>
    /// <exception cref="HardwareException">
    /// A radio says that it is still on. This takes the place of any other exception.
    /// </exception>
    public void Dispose()
    {
        if (closed)
        {
            return;
        }

        closed = true;
        var errors = set.Sleep(_ => true);
        assembly.Dispose();
        if (Options.ReplayPath is null)
        {
            foreach (var silent in errors.OfType<DisturbanceException>())
            {
                Options.Warn($"{silent.Device} did not confirm that it is off, so that is left to its watchdog. "
                    + "If in doubt, cut its power.");
            }
        }

        RadioSet.ThrowIfStillOn(errors);
    }

    /// <summary>Takes over the wiring, and disposes it even if opening fails.</summary>
    internal static Bench Open(BenchFile file, IWiring wiring, BenchOptions? options = null)
    {
        options ??= new BenchOptions();
        var assembly = new BenchAssembly(file, wiring, options);
        try
        {
            return new Bench(file, assembly, wiring.Clock, options);
        }
        catch
        {
            assembly.Dispose();
            throw;
        }
    }

    internal Measurement Measure(TimeSpan window, MeasureOptions options) => Guard(() =>
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(window, TimeSpan.FromMilliseconds(1));
        ArgumentOutOfRangeException.ThrowIfGreaterThan(window, TimeSpan.FromSeconds(60));
        set.AirTime.Extend(window, Now);
        var measurement = new Meter(set, window, options).Take();
        if (options.Listen && set.LoadOf(Ap).Links > 0)
        {
            tracker.AfterListening(measurement);
            if (options.CaptureIq)
            {
                RadioSet.ThrowWorst(set.Sleep(radio => !radio.IsAp));
                measurement = measurement with { Iq = Ap.Driver.FetchSamples() };
            }
        }

        return measurement;
    });

    /// <summary>The faults since the last call, retries included.</summary>
    internal List<Fault> TakeFaults() => assembly.Faults.Take();

    private BenchSetting ApplyOnce(BenchSetting setting)
    {
        tracker.BeforeApply(setting);
        var appliedW = set.Apply(setting);
        var applied = new BenchSetting(this) { Cabled = setting.Cabled }.Receive(link => setting.Chains[link]);
        foreach (var user in Users.Where(user => appliedW[user.Index] is not null))
        {
            applied.Wake(user, appliedW[user.Index]);
        }

        return applied;
    }

    /// <summary>The one way in for anything that can leave a radio awake.</summary>
    private T Guard<T>(Func<T> work, bool voidsMeasurement = true)
    {
        ObjectDisposedException.ThrowIf(closed, this);
        try
        {
            Options.Stop.ThrowIfCancellationRequested();
            return work();
        }
        catch (Exception e)
        {
            var errors = set.Sleep(_ => true);
            RadioSet.ThrowIfStillOn(errors);
            if (e is DisturbanceException fault)
            {
                assembly.Faults.Disturbed(fault, voidsMeasurement);
                RadioSet.ThrowWorst([.. errors.Where(error => error is not DisturbanceException)]);
                Recovery.Restore(set, File.Timing.Reconnect);
            }

            throw;
        }
    }
}
