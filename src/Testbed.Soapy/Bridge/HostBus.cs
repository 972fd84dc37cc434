using System.Device.I2c;
using Testbed.Hardware.I2c;

namespace Testbed.Soapy.Bridge;

/// <summary>An I2C bus of the bridge's host, for the pass-through.</summary>
internal sealed class HostBus : IDisposable
{
    private const int FirstMonitor = 0x40;

    private readonly int bus;
    private readonly Dictionary<int, I2cDevice> devices = [];

    /// <exception cref="IOException">The bus is missing or forbidden. The message gives the mend.</exception>
    public HostBus(int bus) => (this.bus, devices[FirstMonitor]) = (bus, LinuxI2c.Open(bus, FirstMonitor));

    public bool Transfer(int address, ReadOnlySpan<byte> write, Span<byte> read)
    {
        try
        {
            var device = devices.GetValueOrDefault(address) ?? (devices[address] = LinuxI2c.Open(bus, address));
            if (write.IsEmpty)
            {
                // Not every adapter can send an address alone, so a probe reads a byte, as i2cdetect -r does.
                device.Read(read.IsEmpty ? new byte[1] : read);
            }
            else if (read.IsEmpty)
            {
                device.Write(write);
            }
            else
            {
                device.WriteRead(write, read);
            }

            return true;
        }
        catch (IOException)
        {
            return false;
        }
    }

    public void Dispose()
    {
        foreach (var device in devices.Values)
        {
            device.Dispose();
        }
    }
}
