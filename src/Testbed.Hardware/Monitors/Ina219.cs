namespace Testbed.Hardware.Monitors;

/// <summary>
/// The INA219 (TI SBOS448), in triggered mode so that every result is fresh. Power comes from the shunt and bus registers:
/// the power register is coarser and unsigned, and reading it clears CNVR, which would make a retry unsafe.
/// </summary>
internal sealed class Ina219(Registers registers, double shuntOhm, double shuntTolerance = 0, bool gradeB = false) : IPowerMonitor
{
    private const byte ConfigRegister = 0, ShuntRegister = 1, BusRegister = 2, CalibrationRegister = 5;
    private const int Bus32V = 1 << 13, TriggerShuntAndBus = 3;
    private const int ConversionReady = 2, Overflow = 1;
    private const double ShuntStepV = 10e-6, BusStepV = 4e-3, NarrowestRangeV = 0.04, InputLimitV = 26;
    private const int MostAveragingPower = 7;

    // Makes the current register equal the shunt register, which cannot overflow on a sound chip.
    private const int Calibration = 4096;

    // 532 µs typically, and this at most, for each 12-bit sample.
    private static readonly TimeSpan SampleTime = TimeSpan.FromMicroseconds(586);

    private int config;
    private int rangeInUse;

    public MonitorAccuracy Accuracy { get; } = new()
    {
        Ranges =
        [
            .. (gradeB ? new[] { 50, 75, 75, 100 } : [100, 125, 150, 200]).Select((offsetMicrovolts, range) =>
                new MonitorRange(NarrowestRangeV * (1 << range) / shuntOhm, offsetMicrovolts * 1e-6 / shuntOhm)),
        ],
        CurrentStepA = ShuntStepV / shuntOhm,
        BusStepV = BusStepV,
        CurrentGainLimit = gradeB ? 0.003 : 0.005,
        ShuntTolerance = shuntTolerance,
        BusGainLimit = 0.005,
    };

    public void Initialize()
    {
        MonitorChip.ResetAs(MonitorChip.Ina219, registers);
        registers.Write(CalibrationRegister, Calibration);
    }

    public TimeSpan Start(TimeSpan longest, int range)
    {
        // The current is what varies, so it gets most of the time.
        var samples = longest / SampleTime;
        var shunt = LargestPower(power => (1 << power) + Math.Max(1, (1 << power) / 8) <= samples);
        var bus = LargestPower(power => (1 << shunt) + (1 << power) <= samples);
        (config, rangeInUse) = (Bus32V | (range << 11) | ((8 | bus) << 7) | ((8 | shunt) << 3) | TriggerShuntAndBus, range);
        registers.Write(ConfigRegister, config);
        return SampleTime * ((1 << shunt) + (1 << bus));
    }

    public PowerSample? Read()
    {
        var bus = registers.Read(BusRegister);
        var shunt = (short)registers.Read(ShuntRegister);
        MonitorChip.ConfirmConfig(registers, config);
        if ((bus & ConversionReady) == 0)
        {
            return null;
        }

        var busV = (bus >> 3) * BusStepV;
        if ((bus & Overflow) != 0)
        {
            throw new DisturbanceException(registers.Name, Disturbance.MonitorOverRange, "the monitor's arithmetic overflowed.");
        }

        return busV <= InputLimitV
            ? new PowerSample(shunt * ShuntStepV / shuntOhm, busV, rangeInUse)
            : throw new HardwareException(
                registers.Name, $"the rail is over the INA219's limit of {InputLimitV} V. Lower it, or use an INA226.");
    }

    private static int LargestPower(Func<int, bool> fits)
    {
        var power = MostAveragingPower;
        while (power > 0 && !fits(power))
        {
            power--;
        }

        return power;
    }
}
