using Testbed.Campaigns.Frames;
using Testbed.Campaigns.Summaries;
using Testbed.Reporting.Runs;
using Testbed.Reporting.Runs.Digests;
using Testbed.Reporting.Tests.Support;

namespace Testbed.Reporting.Tests.Runs;

[Parallelizable(ParallelScope.All)]
public class ThinningTests
{
    [Test]
    public void A_long_runs_report_still_shows_its_one_outlier_and_its_one_invalid_frame()
    {
        var run = new MadeRun
        {
            Frames = 6000,
            Error = frame => frame switch { 4321 => -1, 5001 => double.NaN, _ => 0.01 * Math.Sin(frame) },
        };

        var (digest, report) = run.Read(reader =>
            (new FrameDigest(reader), new ReportPage(RunReport.Build(reader, Summariser.Summarise(reader)).Render())));

        Assert.That(digest.Errors.IsThinned && digest.Agreement.IsThinned);
        Assert.That(digest.Errors.Of("throughput").Select(frame => frame.Number), Does.Contain(4321));
        Assert.That(digest.Agreement.Of("throughput").Select(frame => frame.Number), Does.Contain(4321));
        Assert.That(digest.Ee.IsWide, Is.False, "A log axis could not show an EE of 0.");
        Assert.That(digest.Bins["throughput"].Min(bin => bin.Spread.Low), Is.Zero);
        Assert.That(digest.Invalid.Index().Where(bin => bin.Item > 0), Is.EqualTo(new[] { (83, 1) }));
        Assert.That(report.Text, Does.Contain("Error 4321 throughput").And.Contain("5001 throughput restart"));
        Assert.That(report.Labels("EE error over time"), Does.Contain("−100"));
        Assert.That(report.Html, Has.Length.LessThan(1_500_000));
    }

    [Test]
    public void Every_frame_left_out_of_a_cloud_has_a_near_neighbour_and_the_worst_is_kept()
    {
        var random = new Random(1);
        var frames = Enumerable.Range(0, 20_000).Select(number => new Frame
        {
            Number = number,
            TimeS = random.NextDouble(),
            RatePredictedBps = 1,
            RateAchievedBps = 1 + Math.Pow(random.NextDouble(), 8),
            PowerPredictedW = 1,
            PowerMeasuredW = 1,
        }).ToList();
        var cloud = new Cloud(frame => (frame.TimeS, frame.EeError));

        frames.ForEach(cloud.Add);

        var kept = cloud.Of("").Select(frame => (frame.TimeS, frame.EeError)).ToList();
        Assert.That(kept, Has.Count.InRange(Cloud.MostFrames / 4, Cloud.MostFrames + 1));
        Assert.That(frames.Where(frame => !kept.Exists(other =>
            Math.Abs(other.TimeS - frame.TimeS) <= 1 / 32.0 && Math.Abs(other.EeError - frame.EeError) <= 1 / 32.0)), Is.Empty);
        Assert.That(kept.Max(frame => frame.EeError), Is.EqualTo(frames.Max(frame => frame.EeError)));
    }
}
