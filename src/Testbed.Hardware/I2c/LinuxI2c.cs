using System.Device.I2c;

namespace Testbed.Hardware.I2c;

/// <summary>The buses that Linux offers as /dev/i2c-N.</summary>
internal static class LinuxI2c
{
    /// <summary>Opening is checked here, since <see cref="I2cDevice.Create"/> succeeds even on a bus that is not there.</summary>
    public static I2cDevice Open(int bus, int address)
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
}
