using static Testbed.Soapy.Tests.Dsp.Signals;

namespace Testbed.Soapy.Tests.Dsp;

public class LinkAnalyserTests
{
    private const double RateHz = 400e3;

    private static readonly Soapy.Dsp.Baseband Six = Layout(6, RateHz);

    [Test]
    public void A_carrier_is_measured_whole_anywhere_that_the_tracker_lets_it_be(
        [Values(-2500, -777, 0, 98, 2500)] double offsetHz)
    {
        var analyser = Analyse(Six, Make(RateHz, 10_000, 1e-16, 1, (Six.LinkHz(4) + offsetHz, 0.01)));

        Assert.That(Db(analyser.Power(4) / 0.01), Is.EqualTo(0).Within(0.001));
        Assert.That(analyser.OffsetHz(4), Is.EqualTo(offsetHz).Within(2));
    }

    [Test]
    public void Neighbours_40_dB_stronger_with_their_images_and_a_DC_spike_do_not_bias_a_link(
        [Values(-300, 0, 300)] double offsetHz)
    {
        var (below, above) = (Six.LinkHz(1) + offsetHz, Six.LinkHz(3) + offsetHz);
        var samples = Make(
            RateHz, 10_000, 0, 1, (Six.LinkHz(2), 1e-5), (below, 0.1), (above, 0.1), (-below, 1e-4), (-above, 1e-4), (0, 0.01));

        Assert.That(Db(Analyse(Six, samples).Power(2) / 1e-5), Is.EqualTo(0).Within(0.01));
    }

    [Test]
    public void Noise_reads_as_its_density_times_the_stated_noise_bandwidth()
    {
        var analyser = Analyse(Six, Make(RateHz, 800_000, 1e-9, 3));

        Assert.That(
            Db(Enumerable.Range(0, 6).Average(analyser.Power) / (1e-9 * Six.NoiseBandwidthHz)), Is.EqualTo(0).Within(0.05));
    }

    [Test]
    public void Noise_and_the_DC_spike_are_never_taken_for_a_carrier([Values(2048, 8000, 40_000)] int samples)
    {
        for (var seed = 0; seed < 30; seed++)
        {
            var analyser = Analyse(Six, Make(RateHz, samples, 1e-9, seed, (0, 0.01)));

            Assert.That(Enumerable.Range(0, 6).Select(analyser.OffsetHz).Append(analyser.PeakHz(100e3)), Is.All.Null);
        }
    }

    [Test]
    public void The_search_finds_a_carrier_as_weak_as_the_noise_in_its_link(
        [Values(-99_000, -40_000, 40_000, 170_000)] double hertz)
    {
        var samples = Make(RateHz, 16_000, 1e-9, 5, (Six.FirstHz + hertz, 1e-9 * SpacingHz), (0, 0.01));

        Assert.That(Analyse(Six, samples).PeakHz(100e3), Is.EqualTo(hertz).Within(50));
    }

    [TestCase(0.89f, false)]
    [TestCase(-0.99f, true)]
    [TestCase(float.NaN, true)]
    public void One_sample_near_full_scale_is_saturation(float value, bool saturated)
    {
        var samples = Make(RateHz, 5000, 1e-9, 1);
        samples[4321] = value;

        Assert.That(Analyse(Six, samples).Spectrum.Saturated, Is.EqualTo(saturated));
    }
}
