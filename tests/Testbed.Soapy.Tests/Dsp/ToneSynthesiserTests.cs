using System.Numerics.Tensors;
using Testbed.Soapy.Dsp;
using static Testbed.Soapy.Tests.Dsp.Signals;

namespace Testbed.Soapy.Tests.Dsp;

public class ToneSynthesiserTests
{
    [TestCase(1, 250e3)]
    [TestCase(20, 1e6)]
    [TestCase(20, 1_999_999.7)]
    [TestCase(160, 3_123_457)]
    public void Each_tone_has_its_power_and_its_frequency_and_links_that_are_off_are_empty(int links, double rateHz)
    {
        var (baseband, random) = (Layout(links, rateHz), new Random(links));
        var powers = Enumerable.Range(0, links)
            .Select(link => link % 3 == 1 ? 0 : Math.Pow(10, -4 * random.NextDouble())).ToArray();
        var synthesiser = new ToneSynthesiser(baseband);
        var samples = new float[8 * baseband.FftSize];

        synthesiser.Fill(synthesiser.Compose(powers), 0.25, samples);

        var analyser = Analyse(baseband, samples);
        for (var link = 0; link < links; link++)
        {
            var expected = 0.25 * 0.25 * powers[link] / powers.Sum();
            Assert.That(analyser.Power(link), Is.EqualTo(expected).Within((0.002 * expected) + 1e-10), $"link {link}");
            if (expected > 0)
            {
                Assert.That(analyser.OffsetHz(link), Is.EqualTo(0).Within(20), $"link {link}");
            }
        }
    }

    [Test]
    public void The_signal_is_the_same_however_it_is_cut_into_buffers()
    {
        var (whole, pieces, random) = (new float[200_000], new float[200_000], new Random(2));
        var (first, second) = (new ToneSynthesiser(Layout(5, 777_777)), new ToneSynthesiser(Layout(5, 777_777)));
        var chord = first.Compose([1, 2, 0, 4, 5]);

        first.Fill(chord, 0.3, whole);
        for (var rest = pieces.AsSpan(); !rest.IsEmpty;)
        {
            var count = Math.Min(rest.Length, 2 * random.Next(1500));
            second.Fill(chord, 0.3, rest[..count]);
            rest = rest[count..];
        }

        TensorPrimitives.Subtract(whole, pieces, pieces);
        Assert.That(Math.Abs(TensorPrimitives.MaxMagnitude<float>(pieces)), Is.LessThan(1e-6));
    }

    [Test]
    public void Any_choice_of_links_and_powers_peaks_well_within_the_back_off([Values(3, 8, 20, 160)] int links)
    {
        var (synthesiser, random) = (new ToneSynthesiser(Layout(links, 4e6)), new Random(links));
        var (worstDb, samples) = (0.0, new float[4000]);
        for (var trial = 0; trial < 100; trial++)
        {
            var (share, spreadDb, stride) = (random.NextDouble(), 20 * random.Next(3), random.Next(1, 4));
            var powers = Enumerable.Range(0, links)
                .Select(link => link == 0 || (link % stride == 0 && random.NextDouble() < share)
                    ? Math.Pow(10, spreadDb * random.NextDouble() / 10)
                    : 0);
            var chord = synthesiser.Compose([.. powers]);
            synthesiser.Fill(chord, 1, samples);

            Assert.That(Math.Abs(TensorPrimitives.MaxMagnitude<float>(samples)), Is.LessThanOrEqualTo(chord.Peak * 1.00001));
            worstDb = Math.Max(worstDb, 2 * Db(chord.Peak));
        }

        TestContext.Out.WriteLine($"{links} links: worst peak {worstDb:0.0} dB over the mean");
        Assert.That(worstDb, Is.LessThan(7));
    }

    [Test]
    public void Streaming_allocates_nothing_once_warm()
    {
        var baseband = Layout(160, 4e6);
        var (synthesiser, analyser, samples) =
            (new ToneSynthesiser(baseband), new LinkAnalyser(baseband), new float[4 * baseband.FftSize]);
        var chord = synthesiser.Compose([.. Enumerable.Repeat(1.0, 160)]);
        long Allocated()
        {
            var before = GC.GetAllocatedBytesForCurrentThread();
            synthesiser.Fill(chord, 0.3, samples);
            analyser.Spectrum.Add(samples);
            analyser.Power(80);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Allocated();
        Assert.That(Allocated(), Is.Zero);
    }
}
