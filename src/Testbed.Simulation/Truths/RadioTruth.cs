using Testbed.Hardware.Protocol;
using Testbed.Simulation.Radios;

namespace Testbed.Simulation.Truths;

/// <summary>A radio's parameters under a calibration's names, once it is warm and settled and before it heats itself.</summary>
/// <param name="PaEfficiency">
/// Output over the amplifier's draw, which for a curve is taken at its top. Null if it has no such draw.
/// </param>
/// <param name="Curve">One point for each level, and for a shared amplifier on up to its cap.</param>
internal sealed record RadioTruth(
    string Name,
    string Role,
    string Serial,
    string Model,
    string? Amplifier,
    double PIdleW,
    double PStaW,
    double PDynW,
    double? PaEfficiency,
    double PFixedW,
    IReadOnlyList<TruePoint> Curve)
{
    public static RadioTruth Of(SimulatedRadio radio)
    {
        var (name, serial, scale) = (radio.Spec.Name, radio.Identity.Serial, radio.Draw.Scale);
        var (idleW, staticW, dynamicW) = (scale * radio.Draw.IdleW, scale * radio.Draw.StaticW, scale * radio.Draw.DynamicW);
        if (radio.Transmitter is not { } transmitter)
        {
            return new RadioTruth(name, "ap", serial, "linear", null, 0, staticW, dynamicW, null, staticW + dynamicW, []);
        }

        var fixedW = idleW + staticW + dynamicW;
        var curve = Settings(transmitter, radio.Spec.Links).Select(levels =>
        {
            var outputsW = new double[levels.Length];
            var supplyW = scale * transmitter.Amplify(transmitter.Applied(levels), outputsW);
            return new TruePoint(levels.Sum(level => level?.Watts ?? 0), outputsW.Sum(), fixedW + supplyW);
        }).ToList();
        return new RadioTruth(
            name,
            "user",
            serial,
            transmitter.Amplifier.IsStraight ? "linear" : "curve",
            transmitter.SharedTotal is null ? "per_link" : "shared",
            idleW,
            staticW,
            dynamicW,
            curve[^1].SupplyW > fixedW ? curve[^1].RfW / (curve[^1].SupplyW - fixedW) : null,
            fixedW,
            curve);
    }

    /// <summary>
    /// One link through its levels. On a shared amplifier it then stays at the top while the next one rises, and so on.
    /// </summary>
    private static IEnumerable<Level?[]> Settings(Transmitter transmitter, int links)
    {
        const int MostPointsOnLaterLinks = 8;
        var capW = 1.000001 * (transmitter.SharedTotal ?? transmitter.MaxLevel).Watts;
        for (var link = 0; link < (transmitter.SharedTotal is null ? 1 : links); link++)
        {
            var steps = Enumerable.Range(0, transmitter.LevelCount).Select(transmitter.LevelAt)
                .Where(level => (link * transmitter.MaxLevel.Watts) + level.Watts <= capW);
            foreach (var level in link == 0 ? steps : steps.TakeLast(MostPointsOnLaterLinks))
            {
                yield return [.. Enumerable.Repeat(transmitter.MaxLevel, link), level];
            }
        }
    }
}

/// <summary>
/// The total that is asked for, the total that really goes out, and the whole draw with one link's circuits on.
/// </summary>
internal sealed record TruePoint(double SettingW, double RfW, double SupplyW);
