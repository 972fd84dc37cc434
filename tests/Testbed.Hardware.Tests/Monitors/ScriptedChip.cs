using Testbed.Hardware.I2c;

namespace Testbed.Hardware.Tests.Monitors;

/// <summary>Sixteen-bit registers that hold whatever a test puts there.</summary>
internal sealed class ScriptedChip(ushort resetConfig) : TransferI2cDevice(0x40)
{
    public ushort[] Registers { get; } = new ushort[256];

    public int Nacks { get; set; }

    public static ScriptedChip Ina219() => new(0x399F);

    public static ScriptedChip Ina226() => new(0x4127) { Registers = { [0xFE] = 0x5449, [0xFF] = 0x2260 } };

    public void BrownOut() => Registers[0] = resetConfig;

    public override void WriteRead(ReadOnlySpan<byte> writeBuffer, Span<byte> readBuffer)
    {
        if (Nacks > 0)
        {
            Nacks--;
            throw new IOException("no acknowledge");
        }

        if (writeBuffer is [var register, var high, var low])
        {
            Registers[register] = register == 0 && high >= 0x80 ? resetConfig : (ushort)((high << 8) | low);
        }
        else
        {
            (readBuffer[0], readBuffer[1]) = ((byte)(Registers[writeBuffer[0]] >> 8), (byte)Registers[writeBuffer[0]]);
        }
    }
}
