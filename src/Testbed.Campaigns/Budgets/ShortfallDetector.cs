using Testbed.Calibration.Prediction;
using Testbed.Campaigns.Soundings;

namespace Testbed.Campaigns.Budgets;

/// <summary>
/// Finds a transmitter that sends less than it reports. The receiver cannot tell, as the sounding takes the loss for part of the
/// channel, but the supply can: only the amplifier's draw falls. So each explanation of a low draw is fitted to the sounding, and
/// judged by how well it then foretells the draw at the other loads of recent frames.
/// </summary>
internal sealed class ShortfallDetector(UserModel user)
{
    private const double LeastShortfall = 0.03;
    private const double LeastShortfallW = 1e-3;
    private const double Memory = 0.9;

    // An explanation by output must leave under half of the error that the best explanation by draw leaves.
    private const double DecisiveRatio = 4;

    // Misfits under about 0.3 % are noise, and decide nothing.
    private const double NoiseMisfit = 1e-5;

    // A loss at every setting, or a ceiling.
    private static readonly Func<double, double, double>[] Laws = [(settingW, scale) => settingW * scale, Math.Min];

    private readonly double[] outputMisfits = new double[Laws.Length];
    private double scaledDrawMisfit;
    private double shiftedDrawMisfit;

    /// <summary>The setting that a link really has, by the one reported; null if the radio is not seen to fall short.</summary>
    public Func<double, double>? Judge(SoundingDraw? sounded, IReadOnlyList<double> settingsW, double predictedW, double measuredW)
    {
        if (sounded is null || sounded.PredictedW - sounded.MeasuredW < Math.Max(LeastShortfallW, LeastShortfall * sounded.PredictedW))
        {
            return null;
        }

        double Misfit(double earlier, double expectedW) => (Memory * earlier) + NoiseMisfit + Math.Pow((expectedW - measuredW) / predictedW, 2);

        scaledDrawMisfit = Misfit(scaledDrawMisfit, predictedW * (1 + sounded.Drift));
        shiftedDrawMisfit = Misfit(shiftedDrawMisfit, predictedW + sounded.MeasuredW - sounded.PredictedW);
        Func<double, double>[] fits = [Fit(Laws[0], 1, sounded), Fit(Laws[1], sounded.SettingsW.Max(), sounded)];
        for (var law = 0; law < Laws.Length; law++)
        {
            outputMisfits[law] = Misfit(outputMisfits[law], DrawW(settingsW, fits[law]));
        }

        var best = outputMisfits.Min();
        return best * DecisiveRatio < Math.Min(scaledDrawMisfit, shiftedDrawMisfit) ? fits[Array.IndexOf(outputMisfits, best)] : null;
    }

    private double DrawW(IReadOnlyList<double> settingsW, Func<double, double> real) => user.PredictW([.. settingsW.Select(real)]);

    /// <summary>Bisects, over 60 dB below <paramref name="high"/>, for the law's parameter that gives the measured draw.</summary>
    private Func<double, double> Fit(Func<double, double, double> law, double high, SoundingDraw sounded)
    {
        var low = high * 1e-6;
        while (high > low * 1.0001)
        {
            var middle = Math.Sqrt(low * high);
            (low, high) = DrawW(sounded.SettingsW, settingW => law(settingW, middle)) < sounded.MeasuredW ? (middle, high) : (low, middle);
        }

        return settingW => law(settingW, high);
    }
}
