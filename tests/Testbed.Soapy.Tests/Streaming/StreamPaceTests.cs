using Testbed.Soapy.Streaming;

namespace Testbed.Soapy.Tests.Streaming;

public class StreamPaceTests
{
    [Test]
    public void A_radio_whose_clock_is_100_ppm_off_never_seems_to_lose_samples([Values(-1e-4, 1e-4)] double error)
    {
        var pace = new StreamPace(1e6, 50_000, TimeSpan.Zero);

        var losses = Enumerable.Range(1, 360_000)
            .Count(block => pace.Advance(10_000, TimeSpan.FromSeconds(block * 0.01 * (1 + error))));

        Assert.That((losses, pace.QueueSamples), Is.EqualTo((0, 50_000)));
    }

    [TestCase(40, false)]
    [TestCase(60, true)]
    public void A_stall_is_a_loss_only_if_it_outlasts_the_queue(int stallMs, bool lost)
    {
        var pace = new StreamPace(1e6, 50_000, TimeSpan.Zero);
        pace.Advance(1000, TimeSpan.FromMilliseconds(1));

        Assert.That(pace.Advance(1000, TimeSpan.FromMilliseconds(2 + stallMs)), Is.EqualTo(lost));
        Assert.That(pace.Advance(1000, TimeSpan.FromMilliseconds(3 + stallMs)), Is.False);
    }

    [Test]
    public void A_transmitter_that_takes_more_ahead_of_time_than_was_thought_has_that_as_its_queue()
    {
        var pace = new StreamPace(1e6, 50_000, TimeSpan.Zero);

        pace.Advance(2_000_000, TimeSpan.FromMilliseconds(10));

        Assert.That(pace.QueueSamples, Is.EqualTo(1_990_000).Within(10));
    }
}
