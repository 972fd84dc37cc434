using Testbed.Benches;
using Testbed.Simulation.Truths;

namespace Testbed.Calibration.Tests.Support;

internal static class Calibrations
{
    public static CalibrationFile Of(BenchFile file, int seed = 1)
    {
        using var rig = new Rig(file, seed);
        return rig.Calibrate();
    }

    public static RadioCalibration Radio(this CalibrationFile file, string name = "ue1") =>
        file.Radios.Single(radio => radio.Name == name);

    public static CalibrationFile Edit(this CalibrationFile file, string name, Func<RadioCalibration, RadioCalibration> edit) =>
        CalibrationFile.Parse(
            (file with { Radios = [.. file.Radios.Select(radio => radio.Name == name ? edit(radio) : radio)] }).ToJson(),
            "edited.json");

    /// <summary>Each estimate that is not zero by definition, beside the truth.</summary>
    public static IEnumerable<(string Field, Estimate Estimate, double True)> Against(
        this RadioCalibration radio, RadioTruth truth) =>
        radio.Estimates().Zip([truth.PIdleW, truth.PStaW, truth.PDynW, truth.PaEfficiency, truth.PFixedW])
            .Where(pair => pair.Second is not null && (radio.Role, pair.First.Field) is not (RadioRole.Ap, "p_idle_w"))
            .Select(pair => (pair.First.Field, pair.First.Estimate!, pair.Second!.Value));

    /// <summary>The default count of seeds, or as many as TESTBED_SEEDS asks for, to measure the figures in the docs.</summary>
    public static int[] Seeds(int usual) =>
        [
            .. Enumerable.Range(
                1, int.TryParse(Environment.GetEnvironmentVariable("TESTBED_SEEDS"), out var count) ? count : usual),
        ];
}
