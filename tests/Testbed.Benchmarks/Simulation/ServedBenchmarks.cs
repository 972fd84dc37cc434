using BenchmarkDotNet.Attributes;
using Testbed.Benches;
using Testbed.Benches.Wiring;
using Testbed.Benchmarks.Scheduling;
using Testbed.Simulation.Serving;

namespace Testbed.Benchmarks.Simulation;

/// <summary>A checked round trip from the radio driver, through a pseudo-terminal, to a served bench.</summary>
[Config(typeof(QuickConfig))]
public class ServedBenchmarks : IDisposable
{
    private DirectoryInfo folder = null!;
    private BenchServer server = null!;
    private Bench bench = null!;

    /// <summary>Run the benchmarks from the repository's root.</summary>
    [GlobalSetup]
    public void Prepare()
    {
        folder = Directory.CreateTempSubdirectory("testbed-");
        server = new BenchServer(BenchFile.Load(Path.Combine("hil-configs", "sim-lab.bench.yaml")), folder.FullName);
        var file = BenchFile.Load(server.BenchPath);
        bench = Bench.Open(file, PhysicalWiring.Claim(file));
    }

    [GlobalCleanup]
    public void Dispose()
    {
        bench.Dispose();
        server.Dispose();
        folder.Delete(recursive: true);
        GC.SuppressFinalize(this);
    }

    [Benchmark]
    public void RoundTrip() => bench.Ap.Driver.Ping();
}
