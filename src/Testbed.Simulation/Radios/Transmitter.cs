using Testbed.Files.Units;
using Testbed.Hardware.Protocol;
using Testbed.Simulation.Settings;

namespace Testbed.Simulation.Radios;

/// <summary>A user's levels, and what each really puts out and costs.</summary>
internal sealed class Transmitter
{
    private readonly double[] drivesW;

    public Transmitter(Layers settings, int links)
    {
        MinLevel = Level.Nearest(settings.Quantity("min_level", Dimension.Power, 1e-12, 1e2) ?? 1e-5);
        StepCentiDb = (int)Math.Round(1000 * Math.Log10(settings.Ratio("level_step", 0.01, 30) ?? Math.Pow(10, 0.001)));
        var top = settings.Quantity("max_level", Dimension.Power, 1e-12, 1e2) is { } topW ? Level.Nearest(topW) : new Level(2500);
        if (top.CentiDbm < MinLevel.CentiDbm)
        {
            throw (settings.Find("max_level") ?? settings.Find("min_level"))!.Error(
                "max_level is below min_level. Correct one of them.");
        }

        var steps = (top.CentiDbm - MinLevel.CentiDbm) / StepCentiDb;
        MaxLevel = LevelAt(steps);
        if (settings.Choice("amplifier", "per_link", "shared") == "shared")
        {
            var totalW = settings.Quantity("max_total", Dimension.Power, 1e-12, 1e6);
            SharedTotal = totalW is { } capW ? Level.Nearest(capW) : new Level(Level.AtMost(links * MaxLevel.Watts).CentiDbm + 1);
            if (SharedTotal.Value.CentiDbm < MaxLevel.CentiDbm)
            {
                throw settings.Find("max_total")!.Error(
                    $"this is under max_level, which is {MaxLevel} dBm. Correct one of them.");
            }
        }
        else
        {
            settings.RefuseIdle("max_total", "amplifier", "Add 'amplifier: shared', or remove it.");
        }

        Amplifier = new Amplifier(settings, (SharedTotal ?? MaxLevel).Watts);
        var (offset, slope) = (settings.Ratio("output_offset", -30, 30) ?? 1, settings.Ratio("output_slope", -30, 30) ?? 1);
        var (scatter, random) = (settings.Ratio("output_scatter", 0, 10) ?? 1, settings.Random("steps"));
        drivesW =
        [
            .. Enumerable.Range(0, steps + 1).Select(step => LevelAt(step).Watts * offset
                * Math.Pow(slope, (steps - step) / Math.Max(1.0, steps)) * Math.Pow(scatter, random.Within(1))),
        ];
        Shortfall = new Shortfall(
            settings.Ratio("power_loss", 0, 100) ?? 1,
            settings.Quantity("power_ceiling", Dimension.Power, 1e-12, 1e2) ?? double.PositiveInfinity,
            settings.Boolean("reports_shortfall") ?? true);
    }

    public Level MinLevel { get; }

    public Level MaxLevel { get; }

    public int StepCentiDb { get; }

    public int LevelCount => drivesW.Length;

    public Level? SharedTotal { get; }

    public Amplifier Amplifier { get; }

    /// <summary>A change takes effect when powers are next set.</summary>
    public Shortfall Shortfall { get; set; }

    public Level LevelAt(int step) => new(MinLevel.CentiDbm + (step * StepCentiDb));

    /// <summary>The levels that are really set when these are asked for.</summary>
    public Level?[] Applied(Level?[] asked) => Shortfall is { Loss: 1, CeilingW: double.PositiveInfinity }
        ? asked
        : Array.ConvertAll(asked, level => level is { } on
            ? LevelAt(StepOf(Level.AtMost(Math.Min(on.Watts / Shortfall.Loss, Shortfall.CeilingW))))
            : (Level?)null);

    /// <summary>Fills in each link's output, and returns the amplifiers' draw.</summary>
    public double Amplify(ReadOnlySpan<Level?> levels, Span<double> outputsW)
    {
        var (totalW, supplyW) = (0.0, 0.0);
        for (var link = 0; link < levels.Length; link++)
        {
            totalW += outputsW[link] = levels[link] is { } level ? drivesW[StepOf(level)] : 0;
        }

        var together = SharedTotal is null ? default : Amplifier.At(totalW);
        for (var link = 0; link < levels.Length && totalW > 0; link++)
        {
            var (outputW, drawW) = SharedTotal is null
                ? Amplifier.At(outputsW[link])
                : (together.OutputW * outputsW[link] / totalW, 0);
            (outputsW[link], supplyW) = (outputW, supplyW + drawW);
        }

        return supplyW + together.SupplyW;
    }

    private int StepOf(Level level) => Math.Max(0, level.CentiDbm - MinLevel.CentiDbm) / StepCentiDb;
}

/// <summary>How a faulty transmitter sets less than it is told to. It never goes under its lowest level.</summary>
/// <param name="Loss">A ratio of powers, 1 for none.</param>
/// <param name="IsReported">Whether its read-back shows the lower level.</param>
internal sealed record Shortfall(double Loss, double CeilingW = double.PositiveInfinity, bool IsReported = true);
