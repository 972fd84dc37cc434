using Testbed.Calibration.Format;
using Testbed.Hardware.Monitors;

namespace Testbed.Calibration.Fitting;

/// <summary>A sample while it is being fitted.</summary>
internal sealed class Observation
{
    public Observation(Sample sample, int session, IReadOnlyList<MatchedRail> rails, Outputs outputs)
    {
        (Sample, Session) = (sample, session);
        var each = sample.SettingsW.Select(settingW => outputs.Settings.First(output => output.SettingW == settingW)).ToArray();
        Outputs = each.Length == 1 ? [.. Enumerable.Repeat(each[0], sample.Links)] : each;
        var totalW = Outputs.Sum(output => output.SettingW);
        OutputsW = Array.ConvertAll(Outputs, output => output.RfW * (outputs.Compression?.Factor(output.SettingW, totalW) ?? 1));
        RfW = OutputsW.Sum();
        var readings = sample.Readings.Where(reading => !reading.Matching).ToArray();
        Rails = new PowerSample[rails.Count];
        foreach (var (index, rail) in rails.Index())
        {
            var reading = Array.Find(readings, reading => reading.Rail == index)!;
            var currentA = rail.Correction.CurrentA(new PowerSample(reading.CurrentA, reading.BusV, reading.Range));
            Rails[index] = new PowerSample(currentA, reading.BusV * rail.Correction.BusGain, reading.Range);
            var stepW = double.Hypot(rail.Accuracy.CurrentStepA * reading.BusV, rail.Accuracy.BusStepV * currentA);
            StepVariance += stepW * stepW / 12;
        }

        // A custom monitor may claim to have no steps, and a weight must be finite.
        StepVariance = Math.Max(StepVariance, 1e-20);
        SupplyW = Rails.Sum(rail => rail.PowerW);
    }

    public Sample Sample { get; }

    public int Session { get; }

    /// <summary>For each link that was on, what its setting gives alone.</summary>
    public SettingOutput[] Outputs { get; }

    /// <summary>What each gave with the others on.</summary>
    public double[] OutputsW { get; }

    public double RfW { get; }

    /// <summary>Each rail's reading, corrected.</summary>
    public PowerSample[] Rails { get; }

    /// <summary>What rounding to the monitors' steps adds to the draw.</summary>
    public double StepVariance { get; }

    /// <summary>The draw. Once drift has been removed, it is what the draw would have been at the sweep's end.</summary>
    public double SupplyW { get; set; }

    public string? SetAside { get; set; }

    public bool IsFitted => Sample.Kind != SampleKind.Validation && SetAside is null;

    /// <summary>Awake, with no link on.</summary>
    public bool IsStandby => Sample is { Asleep: false, Links: 0 };

    public double Awake => Sample.Asleep ? 0 : 1;

    public double Variance(Scatter noise) => Math.Max(StepVariance, Math.Pow(noise.At(SupplyW), 2));
}
