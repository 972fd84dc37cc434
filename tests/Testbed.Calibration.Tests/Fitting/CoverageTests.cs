using MathNet.Numerics.Statistics;
using Testbed.Calibration.Tests.Support;

namespace Testbed.Calibration.Tests.Fitting;

internal sealed class CoverageTests
{
    private const string Imperfect =
        "monitor_errors: datasheet, source_resistance: { from: 50 mOhm, to: 300 mOhm }, ripple: 15 mV, settling: 1 ms";

    [TestCase("", "amplifier: per_link")]
    [
        TestCase(
            "cabled_path: { loss: 85 dB, switched: true }",
            "amplifier: shared, output_offset: { from: -1 dB, to: 1 dB }, output_scatter: 0.15 dB"),
    ]
    public void Intervals_hold_the_truth_95_times_in_100_and_are_no_wider_than_that_needs(string cable, string amplifier)
    {
        var file = Rig.Small($"{Imperfect}, {amplifier}, pa_efficiency: {{ from: 0.2, to: 0.5 }}", Imperfect, cable);
        var errors = new List<(string Field, double Share)>();
        var curves = 0;
        foreach (var seed in Calibrations.Seeds(400))
        {
            using var rig = new Rig(file, seed);
            foreach (var radio in rig.Calibrate().Radios)
            {
                curves += radio.Model == DrawModel.Curve ? 1 : 0;
                errors.AddRange(radio.Against(rig.Sim.Truth.Radio(radio.Name))
                    .Select(one => ($"{radio.Name} {one.Field}", Math.Abs(one.Estimate.Value - one.True) / one.Estimate.U95)));
            }
        }

        using var all = Assert.EnterMultipleScope();
        var fields = errors.GroupBy(error => error.Field, error => error.Share);
        foreach (var shares in fields.Append(errors.GroupBy(_ => "all", error => error.Share).Single()))
        {
            var (covered, needed) = (shares.Average(share => share <= 1 ? 1.0 : 0), shares.Quantile(0.95));
            TestContext.Out.WriteLine($"{shares.Key}: {covered:P1} covered; {needed:F2} of the interval would do");
            Assert.That(covered, Is.InRange(0.92, 0.98), shares.Key);
            Assert.That(needed, Is.GreaterThan(0.85), shares.Key);
        }

        Assert.That(curves, Is.Zero, "straight amplifiers taken for curves");
    }
}
