namespace Testbed.Calibration.Format;

/// <summary>
/// How a shared amplifier's gain falls as its links' settings add up: by exp(−linear·x − square·x²), where x is that total over
/// <paramref name="FullW"/>.
/// </summary>
internal sealed record Compression(double FullW, double Linear, double Square)
{
    /// <summary>A link's output while the radio's settings add up to a total, over its output when it is on alone.</summary>
    public double Factor(double settingW, double totalSettingW) => Math.Exp(Loss(settingW) - Loss(totalSettingW));

    private double Loss(double totalW)
    {
        var x = Math.Min(1, totalW / FullW);
        return x * (Linear + (Square * x));
    }
}
