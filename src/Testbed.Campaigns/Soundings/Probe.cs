using Testbed.Calibration.Prediction;
using Testbed.Hardware.Protocol;

namespace Testbed.Campaigns.Soundings;

/// <summary>The search for a setting at which one link is heard without saturating the receiver.</summary>
internal sealed class Probe(UserModel user, int ownLink, double fullW)
{
    private const double FirstStep = 4;

    private double step = FirstStep;
    private double? lowerW;
    private bool raised;

    public UserModel User => user;

    /// <summary>Counted within its user.</summary>
    public int OwnLink => ownLink;

    public int Link => user.Radio.FirstLink + ownLink;

    public double SettingW => lowerW ?? fullW;

    public bool IsBackedOff => lowerW is not null;

    public bool IsDone { get; private set; }

    public SoundedLink Found { get; private set; } = SoundedLink.Unusable;

    /// <summary>Carrier and noise together.</summary>
    public double HeardW { get; private set; }

    /// <summary>One for each of a user's links.</summary>
    public static IEnumerable<Probe> For(UserModel user, double capW)
    {
        var fullW = FullW(user, capW);
        return Enumerable.Range(0, user.Radio.Links).Select(link => new Probe(user, link, fullW));
    }

    /// <summary>Keeps what was heard, and either ends the search or picks the next setting.</summary>
    /// <param name="loudestW">Of all links in the same step.</param>
    public void Take(SoundedLink found, Reception heard, double noiseW, double loudestW)
    {
        (Found, HeardW) = (found, heard.PowerW);
        IsDone = !(heard.Saturated ? BackOff() : Raise(heard.PowerW - noiseW, loudestW));
    }

    /// <summary>The highest calibrated setting that is not above a power, or else the lowest.</summary>
    private static double AtMost(UserModel user, double powerW)
    {
        var (low, high) = (0, user.SettingsW.Count - 1);
        while (low < high)
        {
            var middle = (low + high + 1) / 2;
            (low, high) = user.SettingsW[middle] <= powerW * (1 + 1e-9) ? (middle, high) : (low, middle - 1);
        }

        return user.SettingsW[low];
    }

    /// <summary>
    /// The highest setting, up to a cap, at which all of a user's links can be on together. If there is none, the lowest.
    /// </summary>
    private static double FullW(UserModel user, double capW)
    {
        var settingW = AtMost(user, Math.Min(capW, user.Radio.MaxTotalW / user.Radio.Links));
        var outputCapW = user.ToUser([]).PaCurve?.CapW ?? double.PositiveInfinity;
        while (settingW > user.SettingsW[0] && user.OutputW(settingW) * user.Radio.Links > outputCapW * (1 + 1e-9))
        {
            settingW = AtMost(user, settingW * 0.999);
        }

        return settingW;
    }

    /// <summary>Goes down by 6 dB, then 12 dB at a time. False if it is at the lowest setting already.</summary>
    private bool BackOff()
    {
        if (SettingW <= user.SettingsW[0])
        {
            return false;
        }

        (lowerW, step) = (AtMost(user, SettingW / step), FirstStep * FirstStep);
        return true;
    }

    /// <summary>
    /// Where one strong link saturates all chains, the weak ones have backed off for nothing. Each goes back to full power, once,
    /// if it would then still be well under the strongest.
    /// </summary>
    private bool Raise(double signalW, double loudestW)
    {
        if (raised || !IsBackedOff || signalW * fullW / SettingW > loudestW / FirstStep)
        {
            return false;
        }

        (raised, lowerW, step) = (true, null, FirstStep);
        return true;
    }
}
