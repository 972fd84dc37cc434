using System.Device.I2c;
using Iot.Device.Ft232H;

namespace Testbed.Hardware.I2c;

/// <summary>The I2C buses of the machine that this process runs on.</summary>
internal static class HostI2c
{
    /// <summary>Opening is checked here, since <see cref="I2cDevice.Create"/> succeeds even on a bus that is not there.</summary>
    public static I2cDevice OpenLinux(int bus, int address)
    {
        var path = $"/dev/i2c-{bus}";
        try
        {
            File.OpenHandle(path, FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite).Dispose();
        }
        catch (UnauthorizedAccessException e)
        {
            throw new IOException(
                $"no permission to open {path}. Join its group (sudo usermod -aG i2c $USER) and log in again", e);
        }
        catch (Exception e) when (e is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new IOException(
                $"there is no {path}. Enable I2C (sudo modprobe i2c-dev; raspi-config on a Pi), or correct the bus", e);
        }

        return I2cDevice.Create(new I2cConnectionSettings(bus, address));
    }

    /// <param name="serial">The adapter's serial number, or null if there is only one adapter.</param>
    public static Ft232HDevice OpenFt232H(string? serial)
    {
        try
        {
            var adapters = Ft232HDevice.GetFt232H().FindAll(adapter => serial is null || adapter.SerialNumber == serial);
            return adapters.Count switch
            {
                1 => adapters[0],
                0 => throw new IOException("no such FT232H is plugged in. On Linux, unload ftdi_sio, which hides it"),
                _ => throw new IOException("several FT232H adapters are plugged in. Write bus: ft232h:SERIAL"),
            };
        }
        catch (Exception e) when (e is DllNotFoundException or TypeInitializationException)
        {
            throw new IOException(
                "an FT232H needs FTDI's D2XX library (libftd2xx), which is not installed. Install it from FTDI", e);
        }
    }
}
