using BenchmarkDotNet.Attributes;
using Testbed.Benches;
using Testbed.Benches.Specs;
using Testbed.Benches.Wiring;
using Testbed.Benchmarks.Scheduling;
using Testbed.Hardware.Radios;
using Testbed.Hardware.Timing;
using Testbed.Hardware.Transports;
using Testbed.Simulation;

namespace Testbed.Benchmarks.Simulation;

/// <summary>A frame's traffic with the controller's drivers, and the same bytes played to the simulator alone.</summary>
[Config(typeof(QuickConfig))]
public class SimulatorBenchmarks : IDisposable
{
    private readonly byte[] replies = new byte[4096];
    private Recorder wiring = null!;
    private Bench bench = null!;
    private BenchSetting[] settings = [];
    private List<Request> frame = [];

    [Params("sim-paper", "sim-lab")]
    public string Name { get; set; } = "";

    /// <summary>Run the benchmarks from the repository's root.</summary>
    [GlobalSetup]
    public void Prepare()
    {
        var file = BenchFile.Load(Path.Combine("hil-configs", $"{Name}.bench.yaml"));
        wiring = new Recorder(new SimulatedBench(file));
        bench = Bench.Open(file, wiring);
        settings = [new BenchSetting(bench).Receive(_ => true), Sending(users: 8, links: 20), Sending(users: 3, links: 10)];
        WithDrivers();
        wiring.Record(frame = []);
        WithDrivers();
        wiring.Record(null);
        Console.WriteLine($"// {frame.Count} exchanges a frame");
    }

    [GlobalCleanup]
    public void Dispose()
    {
        bench.Dispose();
        GC.SuppressFinalize(this);
    }

    [Benchmark(Baseline = true)]
    public void WithDrivers()
    {
        foreach (var setting in settings)
        {
            bench.Apply(setting);
            bench.Wait(bench.File.Timing.Settle);
            bench.Measure(setting == settings[^1] ? bench.File.Timing.Dwell : bench.File.Timing.Sounding);
        }
    }

    [Benchmark]
    public void SimulatorAlone()
    {
        foreach (var (pause, channel, bytes) in frame)
        {
            wiring.Clock.Sleep(pause);
            channel.Write(bytes);
            if (replies.AsSpan(0, channel.Read(replies, TimeSpan.Zero)).IndexOf("ERR"u8) >= 0)
            {
                throw new InvalidOperationException("The simulator refused a request, so it did less than a frame's work.");
            }
        }
    }

    private BenchSetting Sending(int users, int links)
    {
        var setting = new BenchSetting(bench);
        foreach (var user in bench.Users.Take(users))
        {
            setting.Transmit(user, [.. Enumerable.Repeat(user.MaxTotalW / user.Links, links), .. new double[user.Links - links]]);
        }

        return setting;
    }

    private sealed record Request(TimeSpan Pause, IByteChannel Channel, byte[] Bytes);

    private sealed class Recorder(SimulatedBench sim) : IWiring
    {
        private List<Request>? requests;
        private TimeSpan last;

        public BenchClock Clock => sim.Clock;

        public void Record(List<Request>? into) => (requests, last) = (into, Clock.Now);

        public RadioConnection Connect(RadioSpec radio) =>
            sim.Connect(radio) with { Open = () => new Tap(this, sim.Connect(radio).Open()) };

        public void Dispose() => sim.Dispose();

        private sealed class Tap(Recorder owner, IByteChannel channel) : IByteChannel
        {
            public void Write(ReadOnlySpan<byte> bytes)
            {
                owner.requests?.Add(new Request(owner.Clock.Now - owner.last, channel, bytes.ToArray()));
                owner.last = owner.Clock.Now;
                channel.Write(bytes);
            }

            public int Read(Span<byte> buffer, TimeSpan wait) => channel.Read(buffer, wait);

            public void Dispose() => channel.Dispose();
        }
    }
}
