using System.Device.I2c;
using Testbed.Benches.Specs;
using Testbed.Files;
using Testbed.Hardware;
using Testbed.Hardware.I2c;
using Testbed.Hardware.Monitors;
using Testbed.Hardware.Radios;

namespace Testbed.Benches.Wiring;

/// <summary>Builds each rail's driver on the right bus, behind the right multiplexer channel.</summary>
internal sealed class MonitorFactory(
    BenchFile file, IWiring wiring, Func<string, Radio> radioNamed, BenchOptions options, FaultLog faults)
{
    private readonly Dictionary<I2cRoute, Lock> gates = [];
    private readonly Dictionary<(I2cRoute, int), I2cDevice> devices = [];

    public IPowerMonitor Create(RailSpec rail)
    {
        if (rail.Chip == RailSpec.CustomChip)
        {
            return options.CustomMonitor?.Invoke(rail.Radio, rail.Name) ?? throw new InputException(
                $"{file.Path}: {rail.Device} has 'chip: custom', which only a script can supply. "
                + "Set BenchOptions.CustomMonitor, or name a chip.");
        }

        var registers = new Registers(
            rail.Device, OnSharedBus(rail), wiring.Clock, message => faults.Retried(rail.Device, message));
        return rail.Chip == MonitorChip.Ina226
            ? new Ina226(registers, rail.ShuntOhm, rail.ShuntTolerance)
            : new Ina219(registers, rail.ShuntOhm, rail.ShuntTolerance, rail.GradeB);
    }

    private SharedBusI2cDevice OnSharedBus(RailSpec rail)
    {
        gates.TryAdd(rail.Bus, new Lock());
        var multiplexers = file.Radios.SelectMany(radio => radio.Rails)
            .Where(other => other.Bus == rail.Bus && other.Mux is not null && rail.Mux is not null)
            .Select(other => other.Mux!.Address).Distinct()
            .Select(address => (Open(rail, address), (byte)(address == rail.Mux!.Address ? 1 << rail.Mux.Channel : 0)));
        return new SharedBusI2cDevice(Open(rail, rail.Address), gates[rail.Bus], [.. multiplexers]);
    }

    private I2cDevice Open(RailSpec rail, int address)
    {
        if (devices.TryGetValue((rail.Bus, address), out var device))
        {
            return device;
        }

        try
        {
            return devices[(rail.Bus, address)] =
                rail.Bus is not I2cRoute.ThroughRadio(var name) ? wiring.OpenI2c(rail.Bus, address)
                : radioNamed(name).Capabilities.HasI2c ? new PassThroughI2cDevice(radioNamed(name), address)
                : throw new IOException($"{name} has no I2C pass-through. Give this rail another bus, such as /dev/i2c-1");
        }
        catch (IOException e)
        {
            throw new HardwareException(rail.Device, e.Message + ".", e);
        }
    }
}
