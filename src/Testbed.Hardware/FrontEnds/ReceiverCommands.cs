using System.Runtime.InteropServices;
using System.Text;
using Testbed.Hardware.Protocol;

namespace Testbed.Hardware.FrontEnds;

/// <summary>The receiver's state and commands (protocol, sections 6 and 8).</summary>
internal sealed class ReceiverCommands(IFrontEnd device)
{
    private const string Ok = "OK";

    private readonly Capabilities limits = device.Capabilities;
    private string chains = "";
    private bool listening;
    private bool measuring;
    private bool cable;

    public bool AnyChainOn => chains.Contains('1');

    public void Enter(RadioMode mode, int links) =>
        (listening, chains, measuring) = (mode == RadioMode.Rx, new string('0', links), false);

    public void Reset()
    {
        if (limits.HasCable)
        {
            SetPath(toCable: false);
        }

        if (limits.HasIq)
        {
            Keep(false);
        }
    }

    public string Execute(Request request) => request switch
    {
        ("RX:PATH" or "RX:PATH?", _) when !limits.HasCable => throw new RefusalException(ErrorCode.Unknown),
        ("RX:PEAK?" or "RX:OFFS?", _) when limits.SearchHz == 0 => throw new RefusalException(ErrorCode.Unknown),
        ("RX:KEEP" or "RX:IQ?", _) when !limits.HasIq => throw new RefusalException(ErrorCode.Unknown),
        ("RX:CHAN", _) => SetChains(request.Arguments),
        ("RX:INIT", _) => Start(request.Integer(1, 60_000)),
        ("RX:FETC?", "") => WithResult(Format),
        ("RX:CHAN?" or "RX:NBW?", "") when chains.Length == 0 => throw new RefusalException(ErrorCode.State),
        ("RX:CHAN?", "") => chains,
        ("RX:NBW?", "") => WireInteger.Format(device.NoiseBandwidthHz),
        ("RX:PATH", _) => SetPath(request.Keyword("AIR", "CABLE") == 1),
        ("RX:PATH?", "") => cable ? "CABLE" : "AIR",
        ("RX:PEAK?", "") => WithResult(_ => Hertz(device.PeakHz())),
        ("RX:OFFS?", "") => WithResult(_ => string.Join(',', device.OffsetsHz().Select(Hertz))),
        ("RX:KEEP", _) => Keep(request.Keyword("OFF", "ON") == 1),
        ("RX:IQ?", _) => WithResult(_ => Samples(request)),
        ("RX:FETC?" or "RX:CHAN?" or "RX:NBW?" or "RX:PATH?" or "RX:PEAK?" or "RX:OFFS?", _) =>
            throw new RefusalException(ErrorCode.Syntax),
        _ => throw new RefusalException(ErrorCode.Unknown),
    };

    private static string Hertz(long? value) => value is { } hertz ? WireInteger.Format(hertz) : "NONE";

    private string SetChains(string bits)
    {
        if (!listening || bits.Length != chains.Length || bits.AsSpan().ContainsAnyExcept('0', '1'))
        {
            throw new RefusalException(listening ? ErrorCode.Syntax : ErrorCode.State);
        }

        device.SetChains([.. bits.Select(bit => bit == '1')]);
        measuring = false;
        return chains = bits;
    }

    private string Start(long milliseconds)
    {
        if (!listening)
        {
            throw new RefusalException(ErrorCode.State);
        }

        device.StartMeasurement(TimeSpan.FromMilliseconds(milliseconds));
        measuring = true;
        return Ok;
    }

    private string WithResult(Func<Reception[], string> answer) =>
        !measuring ? RefusalException.ReplyFor(ErrorCode.State)
        : device.Fetch() is { } result ? answer(result)
        : RefusalException.ReplyFor(ErrorCode.Busy);

    private string Format(Reception[] result)
    {
        var text = new StringBuilder(8 * result.Length);
        for (var link = 0; link < result.Length; link++)
        {
            _ = chains[link] == '0' ? text.Append("OFF")
                : result[link].Saturated ? text.Append("SAT")
                : Level.Nearest(result[link].PowerW).AppendTo(text);
            text.Append(',');
        }

        return text.ToString(0, text.Length - 1);
    }

    private string SetPath(bool toCable)
    {
        device.SetPath(toCable);
        (cable, measuring) = (toCable, false);
        return Ok;
    }

    private string Keep(bool keep)
    {
        device.KeepSamples(keep);
        return Ok;
    }

    private string Samples(Request request)
    {
        var capture = device.KeptSamples() ?? throw new RefusalException(ErrorCode.State);
        if (request.Arguments.Length == 0)
        {
            return FormattableString.Invariant($"{capture.Samples},{capture.RateHz},{capture.CentreHz}");
        }

        var items = request.Split(2);
        var first = (int)Request.Integer(items[0], 0, capture.Samples - 1);
        var count = (int)Request.Integer(items[1], 1, Math.Min(IqCapture.SamplesPerLine, capture.Samples - first));
        return Convert.ToBase64String(MemoryMarshal.AsBytes(capture.Interleaved.Span.Slice(2 * first, 2 * count)));
    }
}
