using System.Buffers;
using System.Diagnostics;
using BenchmarkDotNet.Attributes;
using Testbed.Benches;
using Testbed.Benches.Endpoints;
using Testbed.Benchmarks.Scheduling;
using Testbed.Hardware.Protocol;
using Testbed.Hardware.Radios;
using Testbed.Hardware.Timing;
using Testbed.Hardware.Transports;
using Testbed.Simulation.Serving;

namespace Testbed.Benchmarks.Wires;

/// <summary>One checked request and its reply, to a served front-end on a pseudo-terminal. Only the client differs.</summary>
[Config(typeof(QuickConfig))]
public class RoundTripBenchmarks
{
    private const int Trips = 200;

    private const string Pyserial = """
        import serial, sys
        port = serial.Serial(sys.argv[1], 115200, timeout=5)
        request = sys.argv[2].encode()
        for trips in sys.stdin:
            for _ in range(int(trips)):
                port.write(request)
                assert port.readline().endswith(b"\n")
            print(flush=True)
        """;

    private readonly ArrayBufferWriter<byte> request = new();
    private readonly byte[] reply = new byte[100];
    private readonly Stack<IDisposable> opened = new();
    private DirectoryInfo folder = null!;
    private TerminalChannel raw = null!;
    private Radio radio = null!;
    private Process python = null!;

    [GlobalSetup(Target = nameof(RawReadAndWrite))]
    public void OpenRaw() => opened.Push(raw = TerminalChannel.Open(Serve(), SerialEndpoint.DefaultBaud));

    [GlobalSetup(Target = nameof(Checked))]
    public void OpenNative() => OpenRadio(portable: false);

    [GlobalSetup(Target = nameof(CheckedOnSystemIoPorts))]
    public void OpenPortable() => OpenRadio(portable: true);

    [GlobalSetup(Target = nameof(PyserialReadline))]
    public void StartPython()
    {
        string[] arguments = ["-c", Pyserial, Serve(), System.Text.Encoding.ASCII.GetString(request.WrittenSpan)];
        var start = new ProcessStartInfo("/usr/bin/python3", arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
        };
        python = Process.Start(start)!;
        opened.Push(python.StandardInput);
    }

    [GlobalCleanup]
    public void Close()
    {
        while (opened.TryPop(out var item))
        {
            item.Dispose();
        }

        folder.Delete(recursive: true);
    }

    [Benchmark(Baseline = true)]
    public void RawReadAndWrite()
    {
        raw.Write(request.WrittenSpan);
        while (raw.Read(reply, TimeSpan.FromSeconds(5)) is var count && (count == 0 || reply[count - 1] != '\n'))
        {
        }
    }

    [Benchmark]
    public void Checked() => radio.Ping();

    [Benchmark]
    public void CheckedOnSystemIoPorts() => radio.Ping();

    [Benchmark(OperationsPerInvoke = Trips)]
    public void PyserialReadline()
    {
        python.StandardInput.WriteLine(Trips);
        _ = python.StandardOutput.ReadLine() ?? throw new InvalidOperationException("This needs pyserial for /usr/bin/python3.");
    }

    private void OpenRadio(bool portable)
    {
        var driver = new Radio("ap", new SerialEndpoint(Serve(), Portable: portable).Connection(), new RealClock(), default);
        opened.Push(radio = driver);
        radio.Connect();
        radio.Configure(new FrequencyPlan(2_000_000_000, 15_000, 15_000, 1));
    }

    private string Serve()
    {
        const string Bench = """
            format_version: 1
            plan: { first_link: 2 GHz, bandwidth: 15 kHz }
            radios:
              - { name: ap, role: ap, rails: { shunt: 100 mOhm } }
              - { name: ue, role: user, links: 1, rails: { shunt: 100 mOhm } }
            simulation: { seed: 1 }
            """;
        folder = Directory.CreateTempSubdirectory();
        var server = new BenchServer(BenchFile.Parse(Bench, "bench"), folder.FullName);
        opened.Push(server);
        request.Clear();
        CheckedLine.Write(request, CheckedLine.Request, 1, "*STB?");
        return server.Ports[0];
    }
}
