using System.Numerics;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text.Json;
using Testbed.Benches;
using Testbed.Benches.Captures;
using Testbed.Benches.Measuring;
using Testbed.Soapy.Tests.Support;

namespace Testbed.Soapy.Tests.Benches;

[Category("Soapy")]
public class CaptureTests
{
    [Test]
    public void A_saved_recording_has_the_carrier_where_its_metadata_says_and_at_the_power_that_was_measured()
    {
        using var air = new TestAir();
        using var bench = SdrBench.Open(SdrBench.Write(air));
        var measurement = bench.Take(
            new BenchSetting(bench).Transmit(bench.Users[1], [0, 1e-3, 0]), 0.01, new MeasureOptions { CaptureIq = true });

        SigMf.Write(air.Folder.PathOf("frame"), measurement.Iq!, bench.File.Plan,
            bench.Ap.Identity, DateTimeOffset.UnixEpoch, "A \"frame\"");

        var data = File.ReadAllBytes(air.Folder.PathOf("frame.sigmf-data"));
        var meta = JsonElement.Parse(File.ReadAllText(air.Folder.PathOf("frame.sigmf-meta")));
        var (global, link) = (meta.GetProperty("global"), meta.GetProperty("annotations")[4]);
        var linkHz =
            (link.GetProperty("core:freq_lower_edge").GetDouble() + link.GetProperty("core:freq_upper_edge").GetDouble()) / 2;
        var turnsPerSample = (linkHz - meta.GetProperty("captures")[0].GetProperty("core:frequency").GetDouble())
            / global.GetProperty("core:sample_rate").GetDouble();
        var samples = MemoryMarshal.Cast<byte, Vector2>(data).ToArray();
        var carrier = samples.Select(
            (sample, n) => new Complex(sample.X, sample.Y) * Complex.FromPolarCoordinates(1, -Math.Tau * turnsPerSample * n))
            .Aggregate(Complex.Add) / samples.Length;

        Assert.That(samples, Has.Length.EqualTo(4000));
        Assert.That(global.GetProperty("core:sha512").GetString(), Is.EqualTo(Convert.ToHexStringLower(SHA512.HashData(data))));

        // At a gain of 20 dB, full scale is 10 µW.
        Assert.That(
            TestAir.Db(1e-5 * carrier.Magnitude * carrier.Magnitude / measurement.Received[4].PowerW), Is.EqualTo(0).Within(0.2));
    }
}
