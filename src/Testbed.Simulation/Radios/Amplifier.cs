using Testbed.Simulation.Settings;

namespace Testbed.Simulation.Radios;

/// <summary>
/// What an amplifier puts out and draws for a drive, which is the output that it would give if it were perfect.
/// </summary>
internal sealed class Amplifier
{
    private readonly AmplifierTable? table;
    private readonly double peakW;
    private readonly double efficiency;
    private readonly double knee;

    /// <param name="peakW">The drive at which the efficiency and the compression are stated.</param>
    public Amplifier(Layers settings, double peakW)
    {
        this.peakW = peakW;
        Law = settings.Choice("amplifier_law", "linear", "sqrt", "table", "flat") ?? "linear";
        efficiency = settings.Number("pa_efficiency", 1e-4, 1) ?? 0.38;
        knee = Math.Pow(settings.Ratio("compression", 0, 10) ?? 1, 2) - 1;
        if (Law == "table")
        {
            settings.RefuseIdle("pa_efficiency", "amplifier_law", "The table gives the draw: remove it.");
            settings.RefuseIdle("compression", "amplifier_law", "The table gives the output: remove it.");
            var rows = settings.Find("amplifier_table")
                ?? throw settings.Find("amplifier_law")!.Error("this law needs an 'amplifier_table'. Add one.");
            table = new AmplifierTable(rows);
            if (table.HighestW < peakW * 0.999)
            {
                throw rows.Error("the table ends below max_level, or a shared amplifier's max_total. Add rows, or lower that.");
            }
        }
        else
        {
            settings.RefuseIdle("amplifier_table", "amplifier_law", "Add 'amplifier_law: table', or remove it.");
        }
    }

    public string Law { get; }

    /// <summary>Whether the draw is in proportion to the output, as the paper has it.</summary>
    public bool IsStraight => Law == "linear";

    public (double OutputW, double SupplyW) At(double driveW)
    {
        if (driveW == 0 || table is not null)
        {
            return driveW == 0 ? default : table!.At(driveW);
        }

        // Rapp's model with a smoothness of 2.
        var share = driveW / peakW;
        var outputW = driveW / Math.Sqrt(1 + (knee * share * share));
        return (outputW, Law switch
        {
            "linear" => outputW / efficiency,
            "sqrt" => Math.Sqrt(driveW * peakW) / efficiency,
            _ => 0,
        });
    }
}
