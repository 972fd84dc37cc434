using System.Buffers;
using System.Text;
using Testbed.Hardware.FrontEnds;
using Testbed.Hardware.Protocol;
using Testbed.Hardware.Timing;

namespace Testbed.Hardware.Tests.FrontEnds;

/// <summary>The front-end of the specification's examples.</summary>
internal sealed class ExampleFrontEnd : IFrontEnd
{
    private readonly BenchClock clock;
    private FrontEndServer server;
    private TimeSpan measurementEnd;

    public ExampleFrontEnd(BenchClock clock) => (this.clock, server) = (clock, new FrontEndServer(this, clock));

    public DeviceIdentity Identity { get; set; } = new("Example", "Radio", "0001", "1.0");

    public Capabilities Capabilities { get; } =
        Capabilities.Parse("protocol=1,line=80,tx=3,rx=3,fmin=137000000,fmax=1020000000,pmin=2.00,pmax=17.00,pstep=1.00,i2c=1");

    public long NoiseBandwidthHz => 2600;

    public bool Interrupted { get; set; }

    public Level?[] Sending { get; private set; } = [];

    public int ErrorCentiDb { get; set; }

    public int TrimHz { get; private set; }

    public void Restart() => (server, Sending, TrimHz) = (new FrontEndServer(this, clock), [], 0);

    public void CheckWatchdog() => server.CheckWatchdog();

    public string Send(string text)
    {
        var replies = new ArrayBufferWriter<byte>();
        server.Receive(Encoding.Latin1.GetBytes(text), replies);
        return Encoding.Latin1.GetString(replies.WrittenSpan);
    }

    public void SetPlan(FrequencyPlan plan)
    {
    }

    public void SetTrim(int offsetHz) => TrimHz = offsetHz;

    public void SetMode(RadioMode mode) => Sending = [];

    public Level?[] SetPowers(Level?[] levels) =>
        Sending = Array.ConvertAll(levels, level => level is { } on ? new Level(on.CentiDbm + ErrorCentiDb) : level);

    public void SetChains(bool[] on)
    {
    }

    public void StartMeasurement(TimeSpan duration) => measurementEnd = clock.Now + duration;

    public Reception[]? Fetch() => clock.Now < measurementEnd ? null : [new(1e-12), new(1e-15), Reception.Overload];

    public bool Transfer(int address, ReadOnlySpan<byte> write, Span<byte> read) =>
        address == 0x40 && new byte[] { 0x39, 0x9F }.AsSpan().TryCopyTo(read);
}
