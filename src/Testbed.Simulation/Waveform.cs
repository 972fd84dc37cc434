namespace Testbed.Simulation;

/// <summary>Exact means over an interval, or the value at an instant if the interval is empty.</summary>
internal static class Waveform
{
    /// <summary>Of exp(−t / τ), which is 0 throughout if τ is.</summary>
    public static double MeanDecay(double fromS, double toS, double timeConstantS)
    {
        if (timeConstantS == 0)
        {
            return 0;
        }

        var span = (toS - fromS) / timeConstantS;
        return Math.Exp(-fromS / timeConstantS) * (span < 1e-6 ? 1 : (1 - Math.Exp(-span)) / span);
    }

    /// <summary>Of sin(2π·f·t + phase).</summary>
    public static double MeanSine(double fromS, double toS, double frequencyHz, double phase)
    {
        var half = Math.PI * frequencyHz * (toS - fromS);
        return Math.Sin((Math.PI * frequencyHz * (fromS + toS)) + phase) * (half < 1e-9 ? 1 : Math.Sin(half) / half);
    }
}
