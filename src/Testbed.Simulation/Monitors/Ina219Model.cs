namespace Testbed.Simulation.Monitors;

/// <summary>The INA219's registers (TI SBOS448, section 8.6).</summary>
internal sealed class Ina219Model(Supply supply, MonitorErrors errors, Timeline time, RandomStream noise)
    : MonitorModel(supply, errors, time, noise, resetConfig: 0x399F)
{
    private const byte ShuntRegister = 1, BusRegister = 2, PowerRegister = 3, CurrentRegister = 4, CalibrationRegister = 5;
    private const double ShuntStepV = 10e-6, BusStepV = 4e-3;

    private static readonly double[] SingleSampleS = [84e-6, 148e-6, 276e-6, 532e-6];

    private int shunt;
    private int bus;
    private int power;
    private int current;
    private int calibration;
    private bool overflow;

    protected override (double ShuntS, double BusS) Times => (TimeS(ShuntAdc), TimeS(BusAdc));

    protected override bool Interleaves => false;

    protected override int Range => (Config >> 11) & 3;

    protected override double FullScaleV => 0.04 * (1 << Range);

    private int ShuntAdc => (Config >> 3) & 0xF;

    private int BusAdc => (Config >> 7) & 0xF;

    protected override int Read(byte register)
    {
        IsReady &= register != PowerRegister;
        return register switch
        {
            ShuntRegister => shunt,
            BusRegister => (bus << 3) | (IsReady ? 2 : 0) | (overflow ? 1 : 0),
            PowerRegister => power,
            CurrentRegister => current,
            CalibrationRegister => calibration,
            _ => 0,
        };
    }

    protected override void Write(byte register, int value) =>
        calibration = register == CalibrationRegister ? value & ~1 : calibration;

    protected override void Latch(double? shuntV, double? busV)
    {
        var busRangeV = (Config & (1 << 13)) == 0 ? 16 : 32;
        shunt = shuntV is { } across ? Quantise(across / ShuntStepV, ShuntAdc) : shunt;
        bus = busV is { } load ? Quantise(Math.Clamp(load, 0, busRangeV) / BusStepV, BusAdc) : bus;
        var exactCurrent = (long)shunt * calibration / 4096;
        var exactPower = Math.Abs(exactCurrent) * bus / 5000;
        current = (int)Math.Clamp(exactCurrent, short.MinValue, short.MaxValue);
        power = (int)Math.Min(exactPower, ushort.MaxValue);
        overflow = current != exactCurrent || power != exactPower;
    }

    protected override void ClearRegisters() => (shunt, bus, power, current, calibration, overflow) = (0, 0, 0, 0, 0, false);

    protected override int Stored(int written) => written & 0x3FFF;

    private static double TimeS(int adc) => adc < 8 ? SingleSampleS[adc & 3] : SingleSampleS[3] * (1 << (adc & 7));

    /// <summary>With fewer than 12 bits, the register keeps its scale and loses its low bits.</summary>
    private static int Quantise(double steps, int adc)
    {
        var coarseness = adc < 8 ? 8 >> (adc & 3) : 1;
        return (int)Math.Round(steps / coarseness) * coarseness;
    }
}
