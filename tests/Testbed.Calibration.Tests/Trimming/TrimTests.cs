using Testbed.Benches;
using Testbed.Calibration.Format;
using Testbed.Calibration.Tests.Support;
using Testbed.Calibration.Trimming;
using Testbed.Files;

namespace Testbed.Calibration.Tests.Trimming;

internal sealed class TrimTests
{
    private const double SupplyV = 3.3, ShuntOhm = 0.2, MeterLimit = 5e-4;

    private static readonly BenchFile File = Rig.Small("monitor_errors: datasheet, p_sta: 600 mW");

    [Test]
    public void Two_points_against_a_multimeter_narrow_the_intervals_and_they_still_hold_the_truth()
    {
        using var folder = new TempFolder();
        var shares = new List<double>();
        var plain = Calibrations.Of(File).Radio();
        foreach (var seed in Calibrations.Seeds(60))
        {
            using var rig = new Rig(File, seed);
            var random = new Random(seed);
            var (currentError, voltageError) = (
                MeterLimit * ((2 * random.NextDouble()) - 1), MeterLimit * ((2 * random.NextDouble()) - 1));
            var trims = Add(
                Add(new TrimFile(), rig, awake: false, currentError, voltageError), rig, awake: true, currentError, voltageError);
            var radio = rig.Calibrate(Rig.Options with { TrimsPath = folder.Write("trims.json", StoredJson.Write(trims)) })
                .Radio();
            Assert.That(radio.PStaW!.U95, Is.LessThan(plain.PStaW!.U95 / 6));
            Assert.That(radio.PIdleW!.U95, Is.LessThan(plain.PIdleW!.U95 / 4));
            shares.AddRange(
                radio.Against(rig.Sim.Truth.Radio("ue1"))
                    .Select(one => Math.Abs(one.Estimate.Value - one.True) / one.Estimate.U95));
        }

        TestContext.Out.WriteLine($"{shares.Average(share => share <= 1 ? 1.0 : 0):P1} covered");
        Assert.That(shares.Average(share => share <= 1 ? 1.0 : 0), Is.GreaterThan(0.92));
    }

    [Test]
    public void A_runs_measurements_get_the_same_correction()
    {
        using var folder = new TempFolder();
        using var rig = new Rig(Rig.Small("real_shunt: 203 mOhm, p_sta: 600 mW"));
        var trims = folder.Write("trims.json", StoredJson.Write(Add(new TrimFile(), rig, awake: true)));
        var model = rig.Model(rig.Calibrate(Rig.Options with { TrimsPath = trims }));
        rig.Bench.Apply(new BenchSetting(rig.Bench).Transmit(rig.Bench.Users[0], [0.01, 0, 0]));
        var (measurement, trueW) = (rig.Bench.Measure(TimeSpan.FromSeconds(0.3)), rig.Sim.Truth.Present().DrawsW[1]);
        Assert.That(measurement.Draws[1].PowerW, Is.EqualTo(1.015 * trueW).Within(0.1).Percent);
        Assert.That(model.MeasuredW(rig.Bench.Users[0], measurement), Is.EqualTo(trueW).Within(0.1).Percent);
    }

    [Test]
    public void A_zero_alone_corrects_the_zero_alone()
    {
        using var rig = new Rig(File);
        var point = new TrimPoint(Rig.Today, 4e-4, 3e-5, 3.3, 2e-3, new Reference(0, 0, null, 0));
        var rail = new TrimFile().With(rig.Bench.Users[0], 0, point).RailOf(rig.Bench.Users[0], 0);
        Assert.That((rail.ZerosA[^1], rail.ZeroLimitA, rail.CurrentGain), Is.EqualTo((4e-4, 3e-5, 1)));
        Assert.That(rail.ScaleLimits[Datasheet.Shunt], Is.EqualTo(0.01));
    }

    [Test]
    public void A_reference_that_is_ten_times_off_and_a_trim_of_another_radio_are_refused()
    {
        using var rig = new Rig(File);
        using var other = new Rig(File, seed: 2);
        Assert.That(
            () => Add(new TrimFile(), rig, awake: true, currentError: 9),
            Throws.TypeOf<InputException>().With.Message.Contain("ue1/main reads"));
        var trims = Add(new TrimFile(), rig, awake: true);
        Assert.That(
            () => trims.RailOf(other.Bench.Users[0], 0),
            Throws.TypeOf<InputException>().With.Message.Contain("another radio"));
    }

    [Test]
    public void A_point_at_the_same_load_replaces_the_old_one()
    {
        using var rig = new Rig(File);
        var trims = Add(Add(Add(new TrimFile(), rig, awake: true), rig, awake: false), rig, awake: true);
        Assert.That(trims.Monitors.Single().Points, Has.Count.EqualTo(2));
    }

    /// <summary>Plays the multimeter: the true draw, at the supply's voltage less the shunt's drop.</summary>
    internal static TrimFile Add(TrimFile trims, Rig rig, bool awake, double currentError = 0, double voltageError = 0)
    {
        var truth = rig.Sim.Truth.Radio("ue1");
        var drawW = truth.PIdleW + (awake ? truth.PStaW : 0);
        var busV = (SupplyV + Math.Sqrt((SupplyV * SupplyV) - (4 * ShuntOhm * drawW))) / 2;
        var reference = new Reference(drawW / busV * (1 + currentError), MeterLimit, busV * (1 + voltageError), MeterLimit);
        var (radio, rail) = TrimReader.Find(rig.Bench, "ue1");
        return trims.With(
            radio, rail, TrimReader.Read(rig.Bench, radio, rail, awake, TimeSpan.FromSeconds(2), reference, Rig.Today));
    }
}
