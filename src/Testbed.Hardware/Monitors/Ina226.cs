namespace Testbed.Hardware.Monitors;

/// <summary>
/// The INA226 (TI SBOS547), in triggered mode so that every result is fresh. Its VBUS pin must be on the load's side.
/// </summary>
internal sealed class Ina226(Registers registers, double shuntOhm, double shuntTolerance = 0) : IPowerMonitor
{
    private const byte ConfigRegister = 0, ShuntRegister = 1, BusRegister = 2, MaskRegister = 6;
    private const int AlwaysSet = 1 << 14, TriggerShuntAndBus = 3, ConversionReady = 1 << 3;
    private const double ShuntStepV = 2.5e-6, BusStepV = 1.25e-3, FullScaleV = 0.08192, InputLimitV = 36;

    // The bus is converted in 140 µs and the shunt in 588 µs, in turn, and each may take a tenth longer.
    private const int BusTimeCode = 0, ShuntTimeCode = 3;
    private static readonly TimeSpan PairTime = TimeSpan.FromMicroseconds(1.1 * (140 + 588));
    private static readonly int[] Averages = [1, 4, 16, 64, 128, 256, 512, 1024];

    private int config;

    public MonitorAccuracy Accuracy { get; } = new()
    {
        Ranges = [new MonitorRange(FullScaleV / shuntOhm, 10e-6 / shuntOhm)],
        CurrentStepA = ShuntStepV / shuntOhm,
        BusStepV = BusStepV,
        CurrentGainLimit = 0.001,
        ShuntTolerance = shuntTolerance,
        BusGainLimit = 0.001,
        BusOffsetLimitV = 7.5e-3,
    };

    public void Initialize() => MonitorChip.ResetAs(MonitorChip.Ina226, registers);

    public TimeSpan Start(TimeSpan longest, int range)
    {
        var code = Math.Max(0, Array.FindLastIndex(Averages, count => PairTime * count <= longest));
        config = AlwaysSet | (code << 9) | (BusTimeCode << 6) | (ShuntTimeCode << 3) | TriggerShuntAndBus;
        registers.Write(ConfigRegister, config);
        return PairTime * Averages[code];
    }

    public PowerSample? Read()
    {
        // Reading the flag clears it, so after a retried read a good result may be passed over. A stale one is never taken.
        var ready = (registers.Read(MaskRegister) & ConversionReady) != 0;
        var busV = registers.Read(BusRegister) * BusStepV;
        var shunt = (short)registers.Read(ShuntRegister);
        MonitorChip.ConfirmConfig(registers, config);
        if (!ready)
        {
            return null;
        }

        return busV <= InputLimitV
            ? new PowerSample(shunt * ShuntStepV / shuntOhm, busV)
            : throw new HardwareException(registers.Name, $"the rail is over the INA226's limit of {InputLimitV} V. Lower it.");
    }
}
