using System.Device.I2c;

namespace Testbed.Hardware.I2c;

/// <summary>An I2C device on which every operation is one write followed by one read, either of which may be empty.</summary>
internal abstract class TransferI2cDevice(int address) : I2cDevice
{
    public sealed override I2cConnectionSettings ConnectionSettings { get; } = new(0, address);

    public sealed override void Read(Span<byte> buffer) => WriteRead([], buffer);

    public sealed override void Write(ReadOnlySpan<byte> buffer) => WriteRead(buffer, []);

    /// <summary>The same transfer on a device whose own <c>WriteRead</c> may refuse an empty part.</summary>
    protected static void Transfer(I2cDevice device, ReadOnlySpan<byte> write, Span<byte> read)
    {
        if (read.IsEmpty)
        {
            device.Write(write);
        }
        else if (write.IsEmpty)
        {
            device.Read(read);
        }
        else
        {
            device.WriteRead(write, read);
        }
    }
}
