using Testbed.Hardware.Radios;

namespace Testbed.Hardware.I2c;

/// <summary>A device on a front-end's own I2C bus.</summary>
internal sealed class PassThroughI2cDevice(Radio radio, int address) : TransferI2cDevice(address)
{
    public override void WriteRead(ReadOnlySpan<byte> writeBuffer, Span<byte> readBuffer)
    {
        if (!radio.Transfer(ConnectionSettings.DeviceAddress, writeBuffer, readBuffer))
        {
            throw new IOException($"nothing answers at 0x{ConnectionSettings.DeviceAddress:X2} on {radio.Name}'s I2C bus");
        }
    }
}
