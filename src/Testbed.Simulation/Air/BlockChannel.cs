namespace Testbed.Simulation.Air;

/// <summary>Gains that hold still from one sounding to the next.</summary>
internal sealed class BlockChannel(Func<long, double[]> gainsOf) : IChannel
{
    private double[] gains = [];

    public static BlockChannel Rayleigh(double[] meanGains, RandomStream random) => new(sounding =>
    {
        var fading = random.Fork(sounding);
        return Array.ConvertAll(meanGains, gain => gain * fading.Exponential());
    });

    public void Step(long sounding) => gains = gainsOf(sounding);

    public double MeanGain(int link, double fromS, double toS) => gains[link];
}
