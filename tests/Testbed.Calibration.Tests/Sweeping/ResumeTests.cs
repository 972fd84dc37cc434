using Testbed.Benches;
using Testbed.Calibration.Tests.Support;
using Testbed.Files;

namespace Testbed.Calibration.Tests.Sweeping;

internal sealed class ResumeTests
{
    private static readonly BenchFile File = Rig.Shipped("sim-small");

    [Test]
    public void A_sweep_that_is_stopped_at_any_stage_resumes_with_no_point_lost_or_doubled(
        [Values(2, 30, 60, 120)] int steps, [Values] bool torn)
    {
        using var folder = new TempFolder();
        var options = Rig.Options with { JournalPath = folder.PathOf("sweep") };
        Interrupt(options, steps);
        var before = System.IO.File.ReadAllLines(options.JournalPath);
        System.IO.File.AppendAllText(options.JournalPath, torn ? "{\"at_s\":1.2,\"sess" : "");

        using var rig = new Rig(File);
        var notices = new List<string>();
        var (resumed, whole) = (rig.Calibrate(options with { Notice = notices.Add }), Calibrations.Of(File));
        Assert.That(notices.Single(), Does.Contain($"after its {before.Length - 1} points"));
        Assert.That(System.IO.File.ReadLines(options.JournalPath).Take(before.Length), Is.EqualTo(before));
        Assert.That(resumed.Provenance!.Sweep!.Resumes, Is.EqualTo(1));
        Assert.That(
            resumed.Radio().Samples.Select(one => (one.Kind, one.Links)),
            Is.EqualTo(whole.Radio().Samples.Select(one => (one.Kind, one.Links))));
        Assert.That(resumed.Radio().Samples.Select(one => one.AtS), Is.Ordered);
        Assert.That(
            resumed.Radio().Curve.Select(point => point.SupplyW),
            Is.EqualTo(whole.Radio().Curve.Select(point => point.SupplyW)).Within(1).Percent);
    }

    [TestCase(2, 0)]
    [TestCase(1, 25)]
    public void A_sweep_of_other_devices_or_of_another_day_is_kept_aside_and_not_mixed_in(int seed, int hoursLater)
    {
        using var folder = new TempFolder();
        var options = Rig.Options with { JournalPath = folder.PathOf("sweep.partial") };
        Interrupt(options, 60);
        var old = System.IO.File.ReadAllText(options.JournalPath);
        using var rig = new Rig(File, seed);
        var file = rig.Calibrate(options with { Time = new StoppedClock(Rig.Today.AddHours(hoursLater)) });
        Assert.That(file.Provenance!.Sweep!.Resumes, Is.Zero);
        Assert.That(System.IO.File.ReadAllText(folder.PathOf("sweep.old-1.partial")), Is.EqualTo(old));
    }

    [Test]
    public void Two_sweeps_cannot_share_a_journal()
    {
        using var folder = new TempFolder();
        using var held = new Calibration.Sweeping.Journal(folder.PathOf("sweep"), "bench", 1, Rig.Today);
        using var rig = new Rig(File);
        Assert.That(
            () => rig.Calibrate(Rig.Options with { JournalPath = folder.PathOf("sweep") }),
            Throws.TypeOf<InputException>());
    }

    private static void Interrupt(CalibrationOptions options, int steps)
    {
        using var stop = new CancellationTokenSource();
        using var rig = new Rig(File, stop: stop.Token);
        void Count(CalibrationProgress progress)
        {
            if (progress.Stage != "Warming up" && --steps == 0)
            {
                stop.Cancel();
            }
        }

        Assert.That(() => rig.Calibrate(options with { Progress = Count }), Throws.InstanceOf<OperationCanceledException>());
        Assert.That(rig.IsSilent);
    }
}
