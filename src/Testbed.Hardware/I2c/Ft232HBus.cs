using System.Device.I2c;
using System.Diagnostics;
using Iot.Device.Ft232H;

namespace Testbed.Hardware.I2c;

/// <summary>
/// The I2C bus of an FT232H, for one thread at a time. After any failure the adapter is opened afresh, which drops the bytes
/// that came late, and finds it again if it was unplugged.
/// </summary>
internal sealed class Ft232HBus : IDisposable
{
    // Iot.Device.Bindings 4.2.0 waits 1 s for each byte, and then goes on without a word, as if it had read 0.
    private static readonly TimeSpan LongestTrusted = TimeSpan.FromMilliseconds(900);

    private readonly string serial;
    private readonly Dictionary<int, I2cDevice> devices = [];
    private Ft232HDevice? adapter;

    /// <param name="serial">The adapter's serial number, or null if there is only one adapter.</param>
    public Ft232HBus(string? serial)
    {
        adapter = Find(serial);
        this.serial = adapter.SerialNumber;
    }

    public I2cDevice DeviceAt(int address) => new Device(this, address);

    public void Dispose() => Close();

    private static Ft232HDevice Find(string? serial)
    {
        try
        {
            return Ft232HDevice.GetFt232H().FindAll(found => serial is null || found.SerialNumber == serial) switch
            {
                [var only] => only,
                [] => throw new IOException("no such FT232H is plugged in. On Linux, unload ftdi_sio, which hides it"),
                _ => throw new IOException("several FT232H adapters are plugged in. Write bus: ft232h:SERIAL"),
            };
        }
        catch (Exception e) when (e is DllNotFoundException or TypeInitializationException)
        {
            throw new IOException(
                "an FT232H needs FTDI's D2XX library (libftd2xx), which is not installed. Install it from FTDI", e);
        }
    }

    private I2cDevice Open(int address)
    {
        adapter ??= Find(serial);
        return devices.GetValueOrDefault(address)
            ?? (devices[address] = adapter.CreateOrGetI2cBus(adapter.GetDefaultI2cBusNumber()).CreateDevice(address));
    }

    private void Close()
    {
        devices.Clear();
        adapter?.Dispose();
        adapter = null;
    }

    private sealed class Device(Ft232HBus bus, int address) : TransferI2cDevice(address)
    {
        public override void WriteRead(ReadOnlySpan<byte> writeBuffer, Span<byte> readBuffer)
        {
            try
            {
                var device = bus.Open(ConnectionSettings.DeviceAddress);
                var start = Stopwatch.GetTimestamp();
                Transfer(device, writeBuffer, readBuffer);
                if (Stopwatch.GetElapsedTime(start) > LongestTrusted)
                {
                    throw new IOException("the FT232H stalled");
                }
            }
            catch (IOException)
            {
                bus.Close();
                throw;
            }
        }
    }
}
