using Testbed.Files.Units;
using Testbed.Simulation.Settings;

namespace Testbed.Simulation.Monitors;

/// <summary>One chip's own errors, each drawn uniformly within its datasheet's limit, and its noise.</summary>
/// <param name="ShuntGain">Negative if the shunt is wired the wrong way round.</param>
/// <param name="ShuntOffsetsV">One for each range.</param>
/// <param name="Slowness">Its conversion times over the typical ones.</param>
/// <param name="ShuntNoiseV">The RMS noise of a conversion that takes <see cref="NoiseTimeS"/>.</param>
internal sealed record MonitorErrors(
    double ShuntGain,
    double[] ShuntOffsetsV,
    double BusGain,
    double BusOffsetV,
    double Slowness,
    double ShuntNoiseV,
    double BusNoiseV)
{
    public const double NoiseTimeS = 532e-6;

    public static bool AreOn(Layers settings) => settings.Choice("monitor_errors", "none", "datasheet") == "datasheet";

    public static MonitorErrors OfIna219(Layers settings, bool reversed, bool gradeB) => Draw(settings, reversed, gradeB
        ? new MonitorErrors(0.003, [50e-6, 75e-6, 75e-6, 100e-6], 0.005, 0, 0.1, 30e-6, 4e-3)
        : new MonitorErrors(0.005, [100e-6, 125e-6, 150e-6, 200e-6], 0.005, 0, 0.1, 30e-6, 4e-3));

    public static MonitorErrors OfIna226(Layers settings, bool reversed) =>
        Draw(settings, reversed, new MonitorErrors(0.001, [10e-6], 0.001, 7.5e-3, 0.1, 8e-6, 1.25e-3));

    private static MonitorErrors Draw(Layers settings, bool reversed, MonitorErrors limits)
    {
        var (random, size) = (settings.Random("monitor"), AreOn(settings) ? 1 : 0);
        return new MonitorErrors(
            (reversed ? -1 : 1) * (1 + random.Within(size * limits.ShuntGain)),
            Array.ConvertAll(limits.ShuntOffsetsV, limitV => random.Within(size * limitV)),
            1 + random.Within(size * limits.BusGain),
            random.Within(size * limits.BusOffsetV),
            1 + random.Uniform(0, size * limits.Slowness),
            settings.Quantity("shunt_noise", Dimension.Voltage, 0, 0.1) ?? limits.ShuntNoiseV,
            settings.Quantity("bus_noise", Dimension.Voltage, 0, 10) ?? limits.BusNoiseV);
    }
}
