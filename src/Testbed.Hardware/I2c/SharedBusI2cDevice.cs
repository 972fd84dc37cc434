using System.Device.I2c;

namespace Testbed.Hardware.I2c;

/// <summary>A device on a bus that several threads use, perhaps behind a channel of a TCA9548A.</summary>
/// <param name="multiplexers">
/// Every multiplexer on the bus with the channel mask that this device needs there. All are set for each transfer: one that has
/// reset, or that an earlier program left open, would otherwise let another monitor at the same address answer.
/// </param>
internal sealed class SharedBusI2cDevice(I2cDevice device, Lock bus, IReadOnlyList<(I2cDevice Chip, byte Channels)> multiplexers)
    : TransferI2cDevice(device.ConnectionSettings.DeviceAddress)
{
    public override void WriteRead(ReadOnlySpan<byte> writeBuffer, Span<byte> readBuffer)
    {
        lock (bus)
        {
            foreach (var (chip, channels) in multiplexers)
            {
                chip.Write([channels]);
            }

            Transfer(device, writeBuffer, readBuffer);
        }
    }
}
