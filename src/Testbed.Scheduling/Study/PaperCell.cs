namespace Testbed.Scheduling.Study;

/// <summary>
/// One random drop of users into the cell of the paper's Table I. The paper names Okumura-Hata, which ends at 1.5 GHz, and gives
/// no heights. This is its COST-231 extension for a medium city, with antennas at 30 m and 1.5 m.
/// </summary>
internal sealed class PaperCell
{
    public const double MaxPowerDbm = 25;
    public const double ApStaticW = 5;

    private const double BandwidthHz = 15e3;
    private const double CarrierMhz = 2000;
    private const double ApHeightM = 30;
    private const double UserHeightM = 1.5;
    private const double NearestM = 35;
    private const double RadiusM = 1000;
    private const double PenetrationDb = 20;
    private const double ShadowingDb = 8;

    private readonly (double DynamicW, double[] Gains)[] users;

    /// <summary>Each drop has a stream of its own, so it is the same whichever thread makes it.</summary>
    public PaperCell(long seed, int drop, int userCount = 8, int linkCount = 20)
    {
        var random = new SplitMix(seed, drop);
        users = new (double, double[])[userCount];
        for (var k = 0; k < userCount; k++)
        {
            var distanceM = Math.Sqrt(double.Lerp(NearestM * NearestM, RadiusM * RadiusM, random.Uniform()));
            var meanGain = Math.Pow(10, -(PathLossDb(distanceM) + PenetrationDb + (ShadowingDb * random.Normal())) / 10);
            users[k] = (double.Lerp(0.005, 0.030, random.Uniform()), new double[linkCount]);
            for (var i = 0; i < linkCount; i++)
            {
                users[k].Gains[i] = meanGain * random.Exponential();
            }
        }
    }

    public static double PathLossDb(double distanceM)
    {
        var (logF, logH) = (Math.Log10(CarrierMhz), Math.Log10(ApHeightM));
        var userHeightDb = (((1.1 * logF) - 0.7) * UserHeightM) - ((1.56 * logF) - 0.8);
        return 46.3 + (33.9 * logF) - (13.82 * logH) - userHeightDb + ((44.9 - (6.55 * logH)) * Math.Log10(distanceM / 1000));
    }

    public Problem ToProblem(double maxPowerDbm = MaxPowerDbm, double apStaticW = ApStaticW)
    {
        var maxPowerW = Watts(maxPowerDbm);
        var ap = new AccessPoint(apStaticW, 0.045);
        return new Problem(BandwidthHz, Watts(-174) * BandwidthHz, ap, users.Select((user, k) => new User
        {
            Name = $"ue{k + 1}",
            PaEfficiency = 0.38,
            StaticW = 0.1,
            DynamicW = user.DynamicW,
            Links = Array.ConvertAll(user.Gains, gain => new Link(gain, maxPowerW)),
        }));
    }

    private static double Watts(double dbm) => Math.Pow(10, (dbm - 30) / 10);
}
