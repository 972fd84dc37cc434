namespace Testbed.Soapy.Dsp;

/// <summary>Reads each link's power, and where its carrier lies, off an averaged spectrum.</summary>
internal sealed class LinkAnalyser(Baseband baseband)
{
    /// <summary>The half width of the window's main lobe.</summary>
    private const int LobeBins = 4;

    public SpectrumAverager Spectrum { get; } = new(baseband.FftSize);

    /// <summary>The carrier and the noise in the noise bandwidth, where a full-scale carrier is 1.</summary>
    public double Power(int link)
    {
        var (centre, reach, sum) = (BinOf(baseband.LinkHz(link)), baseband.PassbandBins, 0.0);
        for (var bin = centre - reach; bin <= centre + reach; bin++)
        {
            sum += Spectrum[bin];
        }

        return sum;
    }

    /// <summary>
    /// How far the link's carrier is from its centre. Null if none stands clear of the noise within the passband.
    /// </summary>
    public double? OffsetHz(int link)
    {
        var centre = BinOf(baseband.LinkHz(link));
        return StrongestHz(centre - baseband.PassbandBins, centre + baseband.PassbandBins) - baseband.LinkHz(link);
    }

    /// <summary>The strongest carrier within reach of the plan, from link 0's centre. It is blind at the DC spike.</summary>
    public double? PeakHz(double searchHz) =>
        StrongestHz(BinOf(baseband.FirstHz - searchHz), BinOf(baseband.LinkHz(baseband.Plan.Links - 1) + searchHz))
        - baseband.FirstHz;

    private int BinOf(double hertz) => (int)Math.Round(hertz / baseband.BinHz);

    private double? StrongestHz(int first, int last)
    {
        var bins = Enumerable.Range(first, last - first + 1).Where(bin => Math.Abs(bin) > LobeBins).ToArray();
        var peak = bins.MaxBy(bin => Spectrum[bin]);
        var noise = bins.Select(bin => Spectrum[bin]).Order().ElementAt(bins.Length / 2);

        // The mean of n noise spectra exceeds 1 + √(2x/n) + x/n times its expectation with a chance under exp(−x). The factor of
        // 2 allows for a median of few bins, and for a floor that is not flat.
        var share = 20.0 / Spectrum.Segments;
        var top = Spectrum[peak];
        if (!(top > 2 * noise * (1 + Math.Sqrt(2 * share) + share)) || top < Spectrum[peak - 1] || top < Spectrum[peak + 1])
        {
            return null;
        }

        // The main lobe is close to a Gaussian, so its logarithm is close to a parabola.
        var (below, above) = (Math.Log(top / Spectrum[peak - 1]), Math.Log(top / Spectrum[peak + 1]));
        var shift = (below - above) / (2 * (below + above));
        return (peak + (double.IsFinite(shift) ? shift : 0)) * baseband.BinHz;
    }
}
