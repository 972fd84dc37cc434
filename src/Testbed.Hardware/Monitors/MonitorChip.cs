namespace Testbed.Hardware.Monitors;

/// <summary>Tells the chips apart. Either one, read as the other, gives plausible and wrong numbers.</summary>
internal static class MonitorChip
{
    public const string Ina219 = "ina219";
    public const string Ina226 = "ina226";

    private const byte Config = 0x00;
    private const byte MakerId = 0xFE;
    private const byte DieId = 0xFF;
    private const int ResetBit = 0x8000;

    /// <summary>Resets the chip, and refuses it unless it is the one expected.</summary>
    public static void ResetAs(string expected, Registers registers)
    {
        // The INA219 has no ID register, so the configuration after a reset is its only signature.
        registers.Write(Config, ResetBit);
        var config = registers.Read(Config);
        var found = config switch
        {
            0x399F => Ina219,
            0x4127 when registers.Read(MakerId) == 0x5449 && registers.Read(DieId) >> 4 == 0x226 => Ina226,
            _ => null,
        };
        if (found != expected)
        {
            throw new HardwareException(registers.Name, found is null
                ? $"the chip is not an {expected.ToUpperInvariant()} (its configuration resets to 0x{config:X4}). "
                    + "Check the address and the part."
                : $"the chip is an {found.ToUpperInvariant()}, not an {expected.ToUpperInvariant()}. "
                    + $"Write 'chip: {found}' for this rail.");
        }
    }

    /// <summary>Refuses a result unless the chip still has the configuration that started the conversion.</summary>
    public static void ConfirmConfig(Registers registers, int written)
    {
        if (registers.Read(Config) != written)
        {
            throw new DisturbanceException(
                registers.Name, Disturbance.MonitorReset, "the monitor lost its configuration, as in a brown-out.");
        }
    }
}
