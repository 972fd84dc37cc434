using Testbed.Benches.Measuring;
using Testbed.Benches.Safety;
using Testbed.Benches.Specs;
using Testbed.Benches.Wiring;
using Testbed.Files.Units;
using Testbed.Hardware;
using Testbed.Hardware.Radios;

namespace Testbed.Benches.Driving;

/// <summary>Connects a bench's devices, and proves that each is what its file says. Nothing is woken.</summary>
internal sealed class BenchAssembly : IDisposable
{
    private const int MostTries = 3;

    private readonly BenchFile file;
    private readonly IWiring wiring;
    private readonly BenchOptions options;
    private readonly Radio[] drivers;

    public BenchAssembly(BenchFile file, IWiring wiring, BenchOptions options)
    {
        (this.file, this.wiring, this.options) = (file, wiring, options);
        Faults = new FaultLog(wiring.Clock);
        Fanout = new Fanout(file.Radios.Count, useThreads: !wiring.Clock.IsVirtual);
        drivers =
        [
            .. file.Radios.Select(spec => new Radio(spec.Name, wiring.Connect(spec), wiring.Clock, options.Stop)
            {
                Retried = message => Faults.Retried(spec.Name, message),
            }),
        ];
    }

    public Fanout Fanout { get; }

    public FaultLog Faults { get; }

    public long NoiseBandwidthHz { get; private set; }

    /// <exception cref="BenchUnusableException">It lists every device that is wrong, not just the first.</exception>
    public List<BenchRadio> Connect()
    {
        var failures = Fanout.Run(index => ConnectRadio(file.Radios[index], drivers[index]));
        var lost = file.Radios.Where((_, index) => failures[index] is not null).Select(spec => spec.Name).ToHashSet();
        var errors = failures.OfType<Exception>().ToList();
        var monitors = new MonitorFactory(file, wiring, name => drivers.First(driver => driver.Name == name), options, Faults);
        var rails = new List<Rail>();
        foreach (var spec in file.Radios.SelectMany(radio => radio.Rails))
        {
            try
            {
                if (spec.Chip == RailSpec.CustomChip || spec.Bus is not I2cRoute.ThroughRadio(var carrier)
                    || !lost.Contains(carrier))
                {
                    rails.Add(new Rail(spec, monitors.Create(spec), wiring.Clock, options.Diagnosing));
                    InitializeRail(rails[^1]);
                }
            }
            catch (HardwareException e)
            {
                errors.Add(e);
            }
        }

        RadioSet.ThrowWorst([.. errors.Where(error => error is not HardwareException)]);
        return errors.Count > 0 ? throw new BenchUnusableException([.. errors.Cast<HardwareException>()]) :
        [
            .. file.Radios.Select((spec, index) => new BenchRadio(
                index,
                spec,
                drivers[index],
                spec.IsAp ? null : new PowerRange(file, spec, drivers[index].Capabilities),
                rails.FindAll(rail => rail.Spec.Radio == spec.Name))),
        ];
    }

    public void Dispose()
    {
        // A transport's close can be slow, and the locks go last.
        Fanout.Run(index => drivers[index].Dispose());
        Fanout.Dispose();
        wiring.Dispose();
    }

    private void ConnectRadio(RadioSpec spec, Radio driver)
    {
        driver.Connect();
        if (Mismatch(spec, driver) is { } mismatch)
        {
            throw new HardwareException(spec.Name, mismatch);
        }

        for (var tries = 1; ; tries++)
        {
            try
            {
                driver.Configure(file.Plan.Slice(spec.FirstLink, spec.Links));
                if (spec.IsAp)
                {
                    NoiseBandwidthHz = driver.ReadNoiseBandwidthHz();
                }

                return;
            }
            catch (DisturbanceException e) when (e.Cause == Disturbance.Restart && tries < MostTries)
            {
                Faults.Disturbed(e, voidedMeasurement: false);
            }
        }
    }

    private void InitializeRail(Rail rail)
    {
        for (var tries = 1; !rail.IsReady; tries++)
        {
            try
            {
                // The radio that the monitor is reached through may be what failed.
                foreach (var driver in drivers.Where(driver => tries > 1 && driver is { IsConfigured: true, IsReady: false }))
                {
                    driver.Restore();
                }

                rail.Initialize();
            }
            catch (DisturbanceException e) when (e.Cause != Disturbance.MonitorLost && tries < MostTries)
            {
                Faults.Disturbed(e, voidedMeasurement: false);
            }
        }
    }

    private string? Mismatch(RadioSpec spec, Radio driver)
    {
        var (limits, plan) = (driver.Capabilities, file.Plan.Slice(spec.FirstLink, spec.Links));
        var most = spec.IsAp ? limits.RxLinks : limits.TxLinks;
        if (spec.SerialNumber is { } serial && serial != driver.Identity.Serial)
        {
            return $"{driver.Connection.Description} leads to serial number {driver.Identity.Serial}, not {serial}. "
                + "Swap the ports, or correct serial_number.";
        }

        if (spec.Links > most)
        {
            return $"it can {(spec.IsAp ? "receive" : "send")} on {most} links, and the bench file gives it {spec.Links}. "
                + "Check its port, or use fewer links.";
        }

        if (plan.FirstHz < limits.MinHz || plan.LastHz > limits.MaxHz)
        {
            return $"it tunes from {Dimension.Frequency.Format(limits.MinHz)} to {Dimension.Frequency.Format(limits.MaxHz)}. "
                + "Move the plan into that range.";
        }

        return spec.IsAp && file.CabledPath is { Switched: true } && !limits.HasCable
            ? "it has no RF switch for a cabled path. Remove 'switched' from cabled_path, and cable the bench by hand."
            : null;
    }
}
