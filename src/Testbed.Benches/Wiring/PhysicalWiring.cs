using System.Device.I2c;
using Testbed.Benches.Locks;
using Testbed.Benches.Specs;
using Testbed.Hardware.I2c;
using Testbed.Hardware.Radios;
using Testbed.Hardware.Timing;

namespace Testbed.Benches.Wiring;

/// <summary>Real ports and buses, held against other controllers for as long as this lives.</summary>
internal sealed class PhysicalWiring : IWiring
{
    private readonly Stack<IDisposable> opened = new();
    private readonly Dictionary<I2cRoute, Ft232HBus> adapters = [];

    private PhysicalWiring(IDisposable locks) => opened.Push(locks);

    public BenchClock Clock { get; } = new RealClock();

    /// <summary>The locks come before any port is opened, since opening one can reset the board behind it.</summary>
    public static PhysicalWiring Claim(BenchFile file) => new(DeviceLocks.Take(file));

    public RadioConnection Connect(RadioSpec radio) => radio.Endpoint!.Connection();

    public I2cDevice OpenI2c(I2cRoute bus, int address)
    {
        if (bus is I2cRoute.Linux linux)
        {
            return Keep(LinuxI2c.Open(linux.Number, address));
        }

        if (!adapters.TryGetValue(bus, out var adapter))
        {
            adapters[bus] = adapter = Keep(new Ft232HBus(((I2cRoute.Ft232H)bus).Serial));
        }

        return adapter.DeviceAt(address);
    }

    public void Dispose()
    {
        while (opened.TryPop(out var item))
        {
            item.Dispose();
        }
    }

    private T Keep<T>(T item)
        where T : IDisposable
    {
        opened.Push(item);
        return item;
    }
}
