namespace Testbed.Simulation.Monitors;

/// <summary>The INA226's registers (TI SBOS547, section 7.6). The alert limit is stored, and raises no alert.</summary>
internal sealed class Ina226Model(Supply supply, MonitorErrors errors, Timeline time, RandomStream noise)
    : MonitorModel(supply, errors, time, noise, resetConfig: 0x4127)
{
    private const byte ShuntRegister = 1, BusRegister = 2, PowerRegister = 3, CurrentRegister = 4, CalibrationRegister = 5;
    private const byte MaskRegister = 6, AlertRegister = 7, MakerRegister = 0xFE, DieRegister = 0xFF;
    private const double ShuntStepV = 2.5e-6, BusStepV = 1.25e-3;

    private static readonly double[] SampleS = [140e-6, 204e-6, 332e-6, 588e-6, 1.1e-3, 2.116e-3, 4.156e-3, 8.244e-3];
    private static readonly int[] Averages = [1, 4, 16, 64, 128, 256, 512, 1024];

    private int shunt;
    private int bus;
    private int power;
    private int current;
    private int calibration;
    private int mask;
    private int alert;
    private bool overflow;

    protected override (double ShuntS, double BusS) Times => (TimeS(Config >> 3), TimeS(Config >> 6));

    protected override bool Interleaves => true;

    protected override int Range => 0;

    protected override double FullScaleV => 0.08192;

    protected override int Read(byte register)
    {
        var flags = (IsReady ? 8 : 0) | (overflow ? 4 : 0);
        IsReady &= register != MaskRegister;
        return register switch
        {
            ShuntRegister => shunt,
            BusRegister => bus,
            PowerRegister => power,
            CurrentRegister => current,
            CalibrationRegister => calibration,
            MaskRegister => mask | flags,
            AlertRegister => alert,
            MakerRegister => 0x5449,
            DieRegister => 0x2260,
            _ => 0,
        };
    }

    protected override void Write(byte register, int value)
    {
        calibration = register == CalibrationRegister ? value & 0x7FFF : calibration;
        mask = register == MaskRegister ? value & 0xFC03 : mask;
        alert = register == AlertRegister ? value : alert;
    }

    protected override void Latch(double? shuntV, double? busV)
    {
        shunt = shuntV is { } across ? (int)Math.Min(Math.Round(across / ShuntStepV), short.MaxValue) : shunt;
        bus = busV is { } load ? (int)Math.Clamp(Math.Round(load / BusStepV), 0, short.MaxValue) : bus;
        var exactCurrent = (long)shunt * calibration / 2048;
        var exactPower = Math.Abs(exactCurrent) * bus / 20000;
        current = (int)Math.Clamp(exactCurrent, short.MinValue, short.MaxValue);
        power = (int)Math.Min(exactPower, ushort.MaxValue);
        overflow = current != exactCurrent || power != exactPower;
    }

    protected override void ClearRegisters() =>
        (shunt, bus, power, current, calibration, mask, alert, overflow) = (0, 0, 0, 0, 0, 0, 0, false);

    protected override int Stored(int written) => 0x4000 | (written & 0x0FFF);

    private double TimeS(int code) => SampleS[code & 7] * Averages[(Config >> 9) & 7];
}
