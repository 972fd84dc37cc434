namespace Testbed.Simulation.Monitors;

/// <summary>
/// What the INA219 and INA226 share: the register pointer, the modes, and an ADC that averages the true waveform.
/// </summary>
internal abstract class MonitorModel
{
    private const int ResetBit = 0x8000, ShuntBit = 1, BusBit = 2, ContinuousBit = 4;
    private const int ClippingPoints = 64;

    private readonly Supply supply;
    private readonly Timeline time;
    private readonly RandomStream noise;
    private readonly MonitorErrors errors;
    private readonly int resetConfig;
    private byte pointer;
    private double? startS;
    private double reachedS;
    private (double Shunt, double Bus) voltSeconds;
    private (double ShuntV, double BusV) result;
    private double stuckUntilS = -1;

    protected MonitorModel(Supply supply, MonitorErrors errors, Timeline time, RandomStream noise, int resetConfig)
    {
        (this.supply, this.errors, this.time, this.noise, this.resetConfig) = (supply, errors, time, noise, resetConfig);
        (Config, startS, reachedS) = (resetConfig, time.NowS, time.NowS);
        supply.Load.Changing += Convert;
    }

    protected int Config { get; private set; }

    protected bool IsReady { get; set; }

    /// <summary>The typical time that a whole conversion gives to each input.</summary>
    protected abstract (double ShuntS, double BusS) Times { get; }

    /// <summary>Whether the samples of the two inputs take turns. If not, all of the shunt's come first.</summary>
    protected abstract bool Interleaves { get; }

    protected abstract int Range { get; }

    protected abstract double FullScaleV { get; }

    public void Transfer(ReadOnlySpan<byte> write, Span<byte> read)
    {
        Convert();
        pointer = write.IsEmpty ? pointer : write[0];
        if (write is [0, var high, var low, ..])
        {
            Configure((high << 8) | low);
        }
        else if (write.Length >= 3)
        {
            Write(pointer, (write[1] << 8) | write[2]);
        }

        var value = read.IsEmpty ? 0 : pointer == 0 ? Config : Read(pointer);
        for (var index = 0; index < read.Length; index++)
        {
            read[index] = (byte)(index == 0 ? value >> 8 : index == 1 ? value : 0xFF);
        }
    }

    /// <summary>Every register goes back to its power-up value.</summary>
    public void BrownOut()
    {
        Convert();
        pointer = 0;
        Configure(ResetBit);
    }

    /// <summary>For that long, conversions end as usual but repeat the last result. A reset does not cure it.</summary>
    public void Stick(TimeSpan duration)
    {
        Convert();
        stuckUntilS = time.NowS + duration.TotalSeconds;
    }

    protected abstract int Read(byte register);

    protected abstract void Write(byte register, int value);

    /// <summary>Takes a finished conversion. An input that the mode leaves out is null.</summary>
    protected abstract void Latch(double? shuntV, double? busV);

    protected abstract void ClearRegisters();

    /// <summary>The configuration as it reads back after this is written.</summary>
    protected abstract int Stored(int written);

    private void Configure(int value)
    {
        var reset = (value & ResetBit) != 0;
        if (reset)
        {
            ClearRegisters();
        }

        Config = reset ? resetConfig : Stored(value);
        var converts = (Config & (ShuntBit | BusBit)) != 0;
        (startS, reachedS, voltSeconds, IsReady) = (converts ? time.NowS : null, time.NowS, default, IsReady && !converts);
    }

    /// <summary>Brings the ADC up to the present. The load has followed one waveform since the last call.</summary>
    private void Convert()
    {
        while (startS is { } beganS && reachedS < time.NowS)
        {
            var shuntS = (Config & ShuntBit) == 0 ? 0 : Times.ShuntS * errors.Slowness;
            var busS = (Config & BusBit) == 0 ? 0 : Times.BusS * errors.Slowness;
            var (cycleS, endS) = (shuntS + busS, beganS + shuntS + busS);
            var (shuntEndS, busStartS) = Interleaves ? (endS, beganS) : (beganS + shuntS, beganS + shuntS);
            voltSeconds.Shunt += ShuntVoltSeconds(reachedS, Math.Min(time.NowS, shuntEndS));
            voltSeconds.Bus += BusVoltSeconds(Math.Max(reachedS, busStartS), Math.Min(time.NowS, endS));

            // A nanosecond is far under the clock's tick, and covers rounding in the sums.
            if (time.NowS < endS - 1e-9)
            {
                reachedS = time.NowS;
                return;
            }

            if (endS > stuckUntilS)
            {
                var (shuntV, busV) = (voltSeconds.Shunt / (shuntEndS - beganS), voltSeconds.Bus / (endS - busStartS));
                result = (
                    shuntS == 0 ? 0 : shuntV + Noise(errors.ShuntNoiseV, shuntS),
                    busS == 0 ? 0 : (errors.BusGain * busV) + errors.BusOffsetV + Noise(errors.BusNoiseV, busS));
            }

            Latch(shuntS == 0 ? null : Math.Clamp(result.ShuntV, -FullScaleV, FullScaleV), busS == 0 ? null : result.BusV);

            // Of the conversions that have run since, only the last whole one can still be read.
            reachedS = endS + (cycleS * Math.Max(0, Math.Floor((time.NowS - endS) / cycleS) - 1));
            (startS, voltSeconds, IsReady) = ((Config & ContinuousBit) == 0 ? null : reachedS, default, true);
        }
    }

    private double Noise(double rmsV, double durationS) =>
        rmsV * Math.Sqrt(MonitorErrors.NoiseTimeS / durationS) * noise.Normal();

    private double BusVoltSeconds(double fromS, double toS) => toS > fromS ? supply.Mean(fromS, toS).BusV * (toS - fromS) : 0;

    private double ShuntVoltSeconds(double fromS, double toS)
    {
        if (toS <= fromS)
        {
            return 0;
        }

        var (meanV, _, swingV) = supply.Mean(fromS, toS);
        if (Math.Abs(Input(Math.Max(meanV, supply.Mean(fromS, fromS).ShuntV) + (2 * swingV))) < FullScaleV)
        {
            return Input(meanV) * (toS - fromS);
        }

        // Each sample clips by itself, so an average can look sound and be low. Golden-ratio steps cannot lock onto the ripple.
        var sumV = 0.0;
        for (var point = 0; point < ClippingPoints; point++)
        {
            var atS = double.Lerp(fromS, toS, (point + (point * 0.618034 % 1)) / ClippingPoints);
            sumV += Math.Clamp(Input(supply.Mean(atS, atS).ShuntV), -FullScaleV, FullScaleV);
        }

        return sumV / ClippingPoints * (toS - fromS);
    }

    private double Input(double shuntV) => (errors.ShuntGain * shuntV) + errors.ShuntOffsetsV[Range];
}
