using Testbed.Hardware.Protocol;

namespace Testbed.Campaigns.Soundings;

/// <summary>What a run has learnt about how much its receiver can take.</summary>
internal sealed class Headroom
{
    private const double Margin = 0.8;

    private double loudestW;
    private bool saturates;
    private bool saturatesAsAWhole;

    public void Add(IReadOnlyList<Reception> received)
    {
        var (saturated, heard) = (0, 0);
        foreach (var reception in received)
        {
            saturated += reception.Saturated ? 1 : 0;
            if (reception.PowerW > 0)
            {
                (heard, loudestW) = (heard + 1, Math.Max(loudestW, reception.PowerW));
            }
        }

        saturates |= saturated > 0;
        saturatesAsAWhole |= saturated > 1 && heard == 0;
    }

    /// <summary>
    /// The highest setting that is known to be safe for a link: the one it was heard at, or one no louder than others were.
    /// </summary>
    public double MaxSettingW(Probe probe) =>
        !saturates || probe.Found.Gain == 0 ? double.PositiveInfinity
        : saturatesAsAWhole && probe.IsBackedOff ? probe.Found.SettingW
        : probe.Found.SettingW * Math.Max(1, Margin * loudestW / probe.HeardW);
}
