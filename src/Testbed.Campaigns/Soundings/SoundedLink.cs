namespace Testbed.Campaigns.Soundings;

/// <summary>What a sounding found out about one link.</summary>
/// <param name="Gain">Received over radiated power. 0 if the link is unusable, and NaN if it was not sounded.</param>
/// <param name="GainU">The gain's relative standard uncertainty.</param>
/// <param name="SettingW">The setting that it was heard at, as applied.</param>
/// <param name="MaxSettingW">Any higher setting might saturate the receiver.</param>
internal readonly record struct SoundedLink(
    double Gain, double GainU, double SettingW, double MaxSettingW = double.PositiveInfinity)
{
    // Noise alone passes this in about one of a hundred soundings of 160 links.
    private const double UsableSigmas = 4;

    public static SoundedLink NotSounded { get; } = new(double.NaN, 0, 0);

    public static SoundedLink Unusable { get; } = new(0, 0, 0);

    /// <param name="heardW">Carrier and noise together.</param>
    /// <param name="noiseU">The relative standard uncertainty of <paramref name="noiseW"/>.</param>
    /// <param name="relativeVariance">That of a measurement of the noise alone.</param>
    public static SoundedLink From(
        double heardW, double noiseW, double noiseU, double relativeVariance, double settingW, double outputW)
    {
        var snr = (heardW / noiseW) - 1;
        var noiseVariance = relativeVariance + (noiseU * noiseU);
        if (!(snr > UsableSigmas * Math.Sqrt(noiseVariance)) || outputW <= 0)
        {
            return Unusable;
        }

        // A scheduler picks the links that chance has flattered. Tweedie's formula, for gains spread evenly in dB, takes that
        // back.
        var variance = noiseVariance + (2 * snr * relativeVariance);
        var fair = Math.Max(snr / 2, snr - (variance / snr) + (2 * relativeVariance));
        return new SoundedLink(fair * noiseW / outputW, Math.Sqrt(variance) / fair, settingW);
    }
}
