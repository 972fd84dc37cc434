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

    // An explanation by output must leave under a third of the error that the best explanation by draw leaves.
    private const double DecisiveRatio = 9;

    // Misfits under about 0.3 % are noise, and decide nothing.
    private const double NoiseMisfit = 1e-5;

    private static readonly Func<double, double, double>[] Laws = [(outputW, scale) => outputW * scale, Math.Min];

    private readonly double[] outputMisfits = new double[Laws.Length];
    private double scaledDrawMisfit;
    private double shiftedDrawMisfit;

    /// <summary>What a link really radiates, by what it should; null if the radio is not seen to fall short.</summary>
    public Func<double, double>? Judge(SoundingDraw? sounded, double[] outputsW, double predictedW, double measuredW)
    {
        if (sounded is null || sounded.PredictedW - sounded.MeasuredW < Math.Max(LeastShortfallW, LeastShortfall * sounded.PredictedW))
        {
            return null;
        }

        double Misfit(double earlier, double expectedW) => (Memory * earlier) + NoiseMisfit + Math.Pow((expectedW - measuredW) / predictedW, 2);

        scaledDrawMisfit = Misfit(scaledDrawMisfit, predictedW * (1 + sounded.Drift));
        shiftedDrawMisfit = Misfit(shiftedDrawMisfit, predictedW + sounded.MeasuredW - sounded.PredictedW);
        var soundedW = user.ToOutputsW(sounded.SettingsW);
        Func<double, double>[] fits = [Fit(Laws[0], 1, soundedW, sounded.MeasuredW), Fit(Laws[1], soundedW.Max(), soundedW, sounded.MeasuredW)];
        for (var law = 0; law < Laws.Length; law++)
        {
            outputMisfits[law] = Misfit(outputMisfits[law], DrawW(outputsW, fits[law]));
        }

        var best = outputMisfits.Min();
        return best * DecisiveRatio < Math.Min(scaledDrawMisfit, shiftedDrawMisfit) ? fits[Array.IndexOf(outputMisfits, best)] : null;
    }

    public double DrawW(double[] outputsW, Func<double, double> real) => user.Law.AwakeW([.. outputsW.Select(real)]);

    /// <summary>Bisects, over 60 dB below <paramref name="high"/>, for the law's parameter that gives the measured draw.</summary>
    private Func<double, double> Fit(Func<double, double, double> law, double high, double[] outputsW, double measuredW)
    {
        var low = high * 1e-6;
        while (high > low * 1.0001)
        {
            var middle = Math.Sqrt(low * high);
            (low, high) = DrawW(outputsW, outputW => law(outputW, middle)) < measuredW ? (middle, high) : (low, middle);
        }

        return outputW => law(outputW, high);
    }
}
