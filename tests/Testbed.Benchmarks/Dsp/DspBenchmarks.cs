using System.Diagnostics;
using System.Globalization;
using System.Runtime.CompilerServices;
using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;
using Testbed.Hardware.Protocol;
using Testbed.Soapy.Dsp;

namespace Testbed.Benchmarks.Dsp;

/// <summary>
/// 160 links of 15 kHz at 20 MS/s, beside numpy doing the same in a process of its own. Times are for one sample.
/// </summary>
[Config(typeof(WithNumpyConfig))]
[GroupBenchmarksBy(BenchmarkLogicalGroupRule.ByCategory)]
public class DspBenchmarks
{
    private const int Links = 160;
    private const int Samples = 1 << 20;
    private const int BufferSamples = 16_384;
    private const double Rms = 0.3;

    private readonly float[] buffer = new float[2 * BufferSamples];
    private readonly float[] recording = new float[2 * Samples];
    private ToneSynthesiser synthesiser = null!;
    private LinkAnalyser analyser = null!;
    private Chord chord = null!;
    private Process python = null!;

    [GlobalSetup]
    public void Prepare()
    {
        var plan = new FrequencyPlan(2_000_000_000, 15_000, 15_000, Links);
        var baseband = new Baseband(plan, 20e6, plan.FirstHz - Baseband.LoAmongLinksHz(plan));
        (synthesiser, analyser) = (new ToneSynthesiser(baseband), new LinkAnalyser(baseband));
        chord = synthesiser.Compose([.. Enumerable.Repeat(1.0, Links)]);
        synthesiser.Fill(chord, Rms, recording);
        python = Process.Start(new ProcessStartInfo(File.Exists("/usr/bin/python3") ? "/usr/bin/python3" : "python3", [Script()])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
        })!;
        if (Math.Abs((Analysis() / (Rms * Rms)) - 1) > 1e-3 || Math.Abs((NumpyAnalysis() / (Rms * Rms)) - 1) > 1e-3)
        {
            throw new InvalidOperationException(
                "The links' powers do not sum to what was sent, so the times cannot be compared.");
        }
    }

    [GlobalCleanup]
    public void End()
    {
        python.StandardInput.Close();
        python.WaitForExit();
        python.Dispose();
    }

    [BenchmarkCategory("synthesis")]
    [Benchmark(Baseline = true, OperationsPerInvoke = Samples)]
    public double NumpySynthesis() => Ask("synthesise");

    [BenchmarkCategory("synthesis")]
    [Benchmark(OperationsPerInvoke = Samples)]
    public void Synthesis()
    {
        for (var sent = 0; sent < Samples; sent += BufferSamples)
        {
            synthesiser.Fill(chord, Rms, buffer);
        }
    }

    [BenchmarkCategory("analysis")]
    [Benchmark(Baseline = true, OperationsPerInvoke = Samples)]
    public double NumpyAnalysis() => Ask("analyse");

    [BenchmarkCategory("analysis")]
    [Benchmark(OperationsPerInvoke = Samples)]
    public double Analysis()
    {
        analyser.Spectrum.Clear();
        for (var first = 0; first < recording.Length; first += buffer.Length)
        {
            analyser.Spectrum.Add(recording.AsSpan(first, buffer.Length));
        }

        var total = 0.0;
        for (var link = 0; link < Links; link++)
        {
            total += analyser.Power(link);
        }

        return total;
    }

    private static string Script([CallerFilePath] string here = "") =>
        Path.Combine(Path.GetDirectoryName(here)!, "with_numpy.py");

    private double Ask(string job)
    {
        python.StandardInput.WriteLine(job);
        var answer = python.StandardOutput.ReadLine() ?? throw new IOException("This needs Python with numpy.");
        var numbers = Array.ConvertAll(answer.Split(' '), text => double.Parse(text, CultureInfo.InvariantCulture));
        WithNumpyConfig.NumpyTime += TimeSpan.FromSeconds(numbers[1]);
        return numbers[0];
    }
}
