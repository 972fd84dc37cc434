using System.Globalization;
using System.Text;
using Testbed.Benches;
using Testbed.Hardware.Transports;

namespace Testbed.Simulation.Tests.Support;

/// <summary>A simulated bench driven as from a terminal, with none of the controller's drivers in between.</summary>
internal sealed class BareBench(BenchFile file, int seed = 1) : IDisposable
{
    private readonly Dictionary<string, IByteChannel> channels = [];

    public SimulatedBench Sim { get; } = new(file, seed);

    public IByteChannel Open(string radio) => channels[radio] = Sim.Connect(file.Radios.First(spec => spec.Name == radio)).Open();

    /// <summary>Sends a line, and returns whatever has arrived.</summary>
    public string Ask(string request, string radio = "ue1")
    {
        (channels.GetValueOrDefault(radio) ?? Open(radio)).Write(Encoding.ASCII.GetBytes(request + "\n"));
        return Take(0, radio);
    }

    public string Take(double waitMs, string radio = "ue1")
    {
        var buffer = new byte[4096];
        return Encoding.Latin1.GetString(buffer, 0, channels[radio].Read(buffer, Rig.Ms(waitMs))).TrimEnd('\n');
    }

    public void Wait(double milliseconds) => Sim.Clock.Sleep(Rig.Ms(milliseconds));

    public void Wake(int watchdogMs = 60_000) => Assert.That(
        Ask($"FREQ:PLAN 2000000000,15000,15000,3\nSYST:WDOG {watchdogMs}\nMODE TX"), Is.EqualTo("OK\nOK\nOK"));

    public int Read(int register) =>
        int.Parse(Ask($"I2C:XFER 40,{register:X2},2"), NumberStyles.HexNumber, CultureInfo.InvariantCulture);

    public void Write(int register, int value) => Assert.That(Ask($"I2C:XFER 40,{register:X2}{value:X4},0"), Is.EqualTo("OK"));

    /// <summary>Writes the configuration, waits out the conversion, and reads the shunt register.</summary>
    public int Shunt(int config, double waitMs = 200)
    {
        Write(0, config);
        Wait(waitMs);
        return (short)Read(1);
    }

    public void Dispose() => Sim.Dispose();
}
