using Testbed.Calibration.Format;
using Testbed.Calibration.Statistics;

namespace Testbed.Calibration.Fitting;

/// <summary>Compares a link that was heard alone with the same link heard while others shared its amplifier.</summary>
internal static class CompressionFit
{
    private const double Significant = 4;

    /// <summary>Returns null unless the other links clearly make a difference.</summary>
    public static Compression? Of(IReadOnlyList<Heard> heard)
    {
        var pairs = (
            from shared in heard.Where(one => !one.IsAlone && one.IsClear)
            from alone in heard.Where(one =>
                one.IsAlone && one.IsClear && one.Round == shared.Round && one.SettingW == shared.SettingW)
            select (shared.SettingW, shared.TotalW, Loss: Math.Log(alone.SignalW / shared.SignalW))).ToArray();
        if (pairs.Length < 5)
        {
            return null;
        }

        var fullW = pairs.Max(pair => pair.TotalW);
        double[] Row(double settingW, double totalW) =>
            [(totalW - settingW) / fullW, ((totalW * totalW) - (settingW * settingW)) / (fullW * fullW)];
        var fit = LeastSquares.Fit(
            Array.ConvertAll(pairs, pair => Row(pair.SettingW, pair.TotalW)), Array.ConvertAll(pairs, pair => pair.Loss));
        return fit is not null
            && Math.Abs(fit.Coefficients.Sum()) > Significant * Math.Sqrt(fit.ResidualVariance * fit.UnscaledVariance([1, 1]))
            ? new Compression(fullW, fit.Coefficients[0], fit.Coefficients[1])
            : null;
    }
}
