using Testbed.Benches;
using Testbed.Calibration.Format;
using Testbed.Calibration.Statistics;
using Testbed.Files;
using Testbed.Scheduling;

namespace Testbed.Calibration.Prediction;

/// <summary>
/// A user of an open bench, as its calibration describes it. The bench takes settings, and the scheduler works in real RF output:
/// this class goes between the two.
/// </summary>
internal sealed class UserModel
{
    private const double Slack = 1 + 1e-8;

    private readonly double[] settingsW;
    private readonly double[] outputsW;
    private readonly int[] byOutput;
    private readonly double[] risingOutputsW;
    private readonly Polyline outputRatio;
    private readonly Polyline outputU;
    private readonly Compression? compression;
    private readonly AmplifierCurve? sharedCurve;
    private readonly Dictionary<int, PowerLevels> levelsByCount = [];

    public UserModel(BenchRadio radio, RadioCalibration calibration, DrawModel model, string source)
    {
        (Radio, compression, Law) = (radio, calibration.Compression, new DrawLaw(calibration, model, radio.Links, source));
        SettingOutput[] known = calibration.Settings.Count > 0 ? [.. calibration.Settings] : [new(1, 1)];
        var knownW = Array.ConvertAll(known, setting => setting.SettingW);
        outputRatio = new Polyline(knownW, Array.ConvertAll(known, setting => setting.RfW / setting.SettingW));
        outputU = new Polyline(knownW, Array.ConvertAll(known, setting => setting.RelativeU));
        settingsW = [.. radio.LevelsW.Where(levelW => IsCalibrated(calibration, knownW, levelW))];
        if (settingsW.Length == 0)
        {
            throw new InputException(
                $"{source}: none of the powers that {radio.Name} may send at was calibrated. Calibrate again.");
        }

        outputsW = Array.ConvertAll(settingsW, OutputW);
        byOutput = [.. Enumerable.Range(0, outputsW.Length).OrderBy(index => outputsW[index])];
        risingOutputsW = Array.ConvertAll(byOutput, index => outputsW[index]);
        if (Law.IsShared)
        {
            var capW = Math.Min(
                calibration.Curve.Count > 0 ? calibration.Curve[^1].RfW : double.PositiveInfinity,
                radio.MaxTotalW * settingsW.Max(outputRatio.At));
            var innerW = model == DrawModel.Curve ? calibration.Curve.Select(point => point.RfW).Where(rfW => rfW < capW) : [];
            double[] knotsW = [0, .. innerW, capW];
            sharedCurve = new AmplifierCurve(knotsW, Array.ConvertAll(knotsW, Law.AmplifierW));
        }
    }

    public BenchRadio Radio { get; }

    public DrawLaw Law { get; }

    /// <summary>The bench's levels that were calibrated, rising.</summary>
    public IReadOnlyList<double> SettingsW => settingsW;

    /// <summary>What a link really radiates at a setting, when it is on alone. 0 is off.</summary>
    public double OutputW(double settingW) => settingW * outputRatio.At(settingW);

    /// <summary>
    /// The relative standard uncertainty of <see cref="OutputW"/>, apart from an error of scale that all settings share.
    /// </summary>
    public double OutputU(double settingW) => outputU.At(settingW);

    /// <summary>
    /// What each link really radiates when the radio has these settings. A shared amplifier compresses on their total.
    /// </summary>
    public double[] ToOutputsW(IReadOnlyList<double> linkSettingsW)
    {
        var totalW = linkSettingsW.Sum();
        return
        [
            .. linkSettingsW.Select(settingW =>
                settingW == 0 ? 0 : OutputW(settingW) * (compression?.Factor(settingW, totalW) ?? 1)),
        ];
    }

    /// <summary>
    /// The settings for a schedule's powers. They keep the radio's cap, which is on settings and not on output.
    /// </summary>
    public double[] ToSettingsW(ReadOnlySpan<double> linkOutputsW)
    {
        var chosen = new int[linkOutputsW.Length];
        for (var link = 0; link < chosen.Length; link++)
        {
            var rfW = linkOutputsW[link] * Slack;
            chosen[link] = rfW < risingOutputsW[0] ? -1 : byOutput[Polyline.Locate(risingOutputsW, rfW).Index];
        }

        while (chosen.Sum(SettingAt) > Radio.MaxTotalW * (1 + 1e-9))
        {
            chosen[Array.IndexOf(chosen, chosen.Max())]--;
        }

        return Array.ConvertAll(chosen, SettingAt);
    }

    /// <summary>Its part of a problem, in real RF output. Set a weight or a minimum rate with <c>with</c>.</summary>
    /// <param name="gains">Received power over real output, for each link.</param>
    /// <param name="noisesW">Each link's own noise. If empty, the problem's is used.</param>
    /// <param name="maxSettingW">No higher setting is offered. Under the lowest, the user stays off.</param>
    public User ToUser(
        ReadOnlySpan<double> gains, ReadOnlySpan<double> noisesW = default, double maxSettingW = double.PositiveInfinity)
    {
        var count = maxSettingW * Slack < settingsW[0] ? 0 : Polyline.Locate(settingsW, maxSettingW * Slack).Index + 1;
        var levels = Levels(Math.Max(1, count));
        var links = new Link[gains.Length];
        for (var link = 0; link < links.Length; link++)
        {
            links[link] = new Link(count == 0 ? 0 : gains[link], levels) { NoiseW = noisesW.IsEmpty ? null : noisesW[link] };
        }

        return new User
        {
            Name = Radio.Name,
            Links = links,
            Weight = Radio.Spec.Weight,
            PaCurve = sharedCurve,
            IdleW = Law.IdleW,
            StaticW = Law.StaticW,
            DynamicW = Law.DynamicW,
        };
    }

    /// <summary>Its whole draw at the settings that it reports as applied. Null is asleep.</summary>
    public double PredictW(IReadOnlyList<double>? linkSettingsW) =>
        linkSettingsW is null ? Law.IdleW : Law.AwakeW(ToOutputsW(linkSettingsW));

    private bool IsCalibrated(RadioCalibration calibration, double[] knownW, double levelW)
    {
        // Between measured settings, only a straight line in nominal output says anything.
        var isKnown = calibration switch
        {
            { Settings.Count: 0 } => true,
            { Model: DrawModel.Linear, OutputSource: OutputSource.Nominal, SharedAmplifier: false } =>
                levelW * Slack >= knownW[0] && levelW <= knownW[^1] * Slack,
            _ => Array.Exists(knownW, settingW => Math.Abs((settingW / levelW) - 1) < 1e-4),
        };
        var rfW = OutputW(levelW);
        var curve = calibration.Curve;
        return isKnown && (curve.Count == 0 || (rfW * Slack >= curve[0].RfW && rfW <= curve[^1].RfW * Slack));
    }

    private double SettingAt(int index) => index < 0 ? 0 : settingsW[index];

    private PowerLevels Levels(int count)
    {
        if (!levelsByCount.TryGetValue(count, out var levels))
        {
            var rfW = outputsW[..count];
            levelsByCount[count] = levels = new PowerLevels(rfW, Law.IsShared ? [] : Array.ConvertAll(rfW, Law.AmplifierW));
        }

        return levels;
    }
}
