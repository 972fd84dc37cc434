using Testbed.Calibration.Prediction;
using Testbed.Campaigns.Soundings;

namespace Testbed.Campaigns.Budgets;

/// <summary>
/// Finds a transmitter that sends less than it reports. The receiver cannot tell, as the sounding takes the loss for part of the
/// channel, but the supply can: only the amplifier's draw falls. So each explanation of a low draw is fitted to the sounding, and
/// judged by how well it then foretells the draw at other loads: those of recent frames, and the lightest.
/// </summary>
internal sealed class ShortfallDetector(UserModel user)
{
    private const double Memory = 0.95;

    // An explanation by output must leave under half of the error that the best explanation by draw leaves.
    private const double DecisiveRatio = 4;

    // Misfits under about 0.3 % are noise, and decide nothing.
    private const double NoiseMisfit = 1e-5;

    private readonly double[] outputMisfits = new double[Enum.GetValues<Law>().Length];
    private double scaledDrawMisfit;
    private double shiftedDrawMisfit;

    private enum Law
    {
        /// <summary>Every setting loses the same in dB, as behind a weak driver.</summary>
        Loss,

        /// <summary>The same, but never under the lowest level, as when the level itself is set wrongly.</summary>
        LowerLevel,

        /// <summary>No setting passes a ceiling, as in a fold-back.</summary>
        Ceiling,
    }

    /// <summary>A forced model that is known not to fit would have its own error taken for a shortfall.</summary>
    public static bool CanJudge(UserModel user, BenchModel model) =>
        model.Calibration.Radios.First(radio => radio.Name == user.Radio.Name).Model == user.Law.Model;

    /// <summary>The setting that a link really has, by the one reported; null if the radio is not seen to fall short.</summary>
    public Func<double, double>? Judge(
        SoundingDraw? sounded, IReadOnlyList<double> settingsW, double predictedW, double measuredW)
    {
        if (sounded is not { IsShort: true })
        {
            return null;
        }

        var fits = Array.ConvertAll(Enum.GetValues<Law>(), law => Fit(law, sounded));
        Score(fits, sounded, new SoundingDraw(settingsW, predictedW, measuredW));
        if (sounded.Light is { } light)
        {
            Score(fits, sounded, light);
        }

        var best = outputMisfits.Min();
        return best * DecisiveRatio < Math.Min(scaledDrawMisfit, shiftedDrawMisfit)
            ? fits[Array.IndexOf(outputMisfits, best)]
            : null;
    }

    private void Score(Func<double, double>[] fits, SoundingDraw sounded, SoundingDraw other)
    {
        double Misfit(double earlier, double expectedW) =>
            (Memory * earlier) + NoiseMisfit + Math.Pow((expectedW - other.MeasuredW) / other.PredictedW, 2);

        scaledDrawMisfit = Misfit(scaledDrawMisfit, other.PredictedW * (1 + sounded.Drift));
        shiftedDrawMisfit = Misfit(shiftedDrawMisfit, other.PredictedW + sounded.MeasuredW - sounded.PredictedW);
        for (var law = 0; law < fits.Length; law++)
        {
            outputMisfits[law] = Misfit(outputMisfits[law], DrawW(other.SettingsW, fits[law]));
        }
    }

    private double DrawW(IReadOnlyList<double> settingsW, Func<double, double> real) =>
        user.PredictW([.. settingsW.Select(real)]);

    /// <summary>Bisects, over 60 dB, for the share of the sounding's setting that gives the sounding's draw.</summary>
    private Func<double, double> Fit(Law law, SoundingDraw sounded)
    {
        var (low, high, soundedW) = (1e-6, 1.0, sounded.SettingsW.Max());
        Func<double, double> At(double share) => settingW => law switch
        {
            Law.Loss => settingW * share,
            Law.LowerLevel => Math.Max(settingW * share, Math.Min(settingW, user.Radio.LevelsW[0])),
            _ => Math.Min(settingW, soundedW * share),
        };

        while (high > low * 1.001)
        {
            var middle = Math.Sqrt(low * high);
            (low, high) = DrawW(sounded.SettingsW, At(middle)) < sounded.MeasuredW ? (middle, high) : (low, middle);
        }

        return At(high);
    }
}
