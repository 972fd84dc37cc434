using Testbed.Hardware.Protocol;

namespace Testbed.Hardware.FrontEnds;

/// <summary>A front-end's state, and the commands that set it and transmit (protocol, sections 4, 5 and 7).</summary>
internal sealed class FrontEndCommands(IFrontEnd device)
{
    private const string Ok = "OK";
    private const int DefaultWatchdogMs = 800;
    private const int MostI2cBytes = 8;

    private readonly Capabilities limits = device.Capabilities;
    private readonly ReceiverCommands receiver = new(device);
    private StatusFlags latched = StatusFlags.Restarted;
    private FrequencyPlan? plan;
    private Level?[] powers = [];
    private bool radiating;
    private int trimHz;

    public RadioMode Mode { get; private set; }

    public TimeSpan WatchdogTime { get; private set; } = TimeSpan.FromMilliseconds(DefaultWatchdogMs);

    public StatusFlags Flags =>
        latched | (radiating ? StatusFlags.Radiating : default) | (device.Interrupted ? StatusFlags.Interrupted : default);

    private FrequencyPlan Plan => plan ?? throw new RefusalException(ErrorCode.State);

    public void Trip()
    {
        Enter(RadioMode.Sleep);
        latched |= StatusFlags.Watchdog;
    }

    public string Execute(Request request)
    {
        try
        {
            return Dispatch(request);
        }
        catch (RefusalException refusal)
        {
            if (refusal.Code == ErrorCode.Fault)
            {
                Enter(RadioMode.Sleep);
            }

            return refusal.Reply;
        }
    }

    private string Dispatch(Request request) => request switch
    {
        ("I2C:XFER", _) when limits.HasI2c => Transfer(request.Split(3)),
        ("*STB?", "") => WireInteger.Format((int)Flags),
        ("TX:POW", _) => SetPowers(request.Arguments),
        ("MODE", _) => SetMode((RadioMode)request.Keyword("SLEEP", "TX", "RX")),
        ("*IDN?", "") => device.Identity.ToString(),
        ("SYST:CAP?", "") => limits.ToString(),
        ("*RST", "") => Reset(),
        ("SYST:WDOG", _) => SetWatchdog(request.Integer(100, 60_000)),
        ("SYST:WDOG?", "") => WireInteger.Format((long)WatchdogTime.TotalMilliseconds),
        ("MODE?", "") => Mode.ToString().ToUpperInvariant(),
        ("FREQ:PLAN", _) => SetPlan(request.Split(4)),
        ("FREQ:PLAN?", "") => Plan.ToString(),
        ("FREQ:TRIM", _) => SetTrim((int)request.Integer(-1_000_000, 1_000_000)),
        ("FREQ:TRIM?", "") => WireInteger.Format(trimHz),
        ("TX:POW?", "") => Level.Join(powers.AsSpan(0, Plan.Links)),
        ("*STB?" or "*IDN?" or "SYST:CAP?" or "*RST" or "SYST:WDOG?" or "MODE?" or "FREQ:PLAN?" or "FREQ:TRIM?"
            or "TX:POW?", _) => throw new RefusalException(ErrorCode.Syntax),
        _ => receiver.Execute(request),
    };

    private string Reset()
    {
        plan = null;
        Enter(RadioMode.Sleep);
        receiver.Reset();
        SetTrim(0);
        latched = StatusFlags.None;
        return SetWatchdog(DefaultWatchdogMs);
    }

    private string SetWatchdog(long milliseconds)
    {
        WatchdogTime = TimeSpan.FromMilliseconds(milliseconds);
        return Ok;
    }

    private string SetMode(RadioMode mode)
    {
        if (mode != RadioMode.Sleep && Plan.Links > (mode == RadioMode.Tx ? limits.TxLinks : limits.RxLinks))
        {
            throw new RefusalException(ErrorCode.Range);
        }

        if (mode != Mode)
        {
            Enter(mode);
        }

        return Ok;
    }

    private void Enter(RadioMode mode)
    {
        device.SetMode(mode);
        (Mode, powers, radiating) = (mode, new Level?[plan?.Links ?? 0], false);
        receiver.Enter(mode, powers.Length);
    }

    private string SetPlan(string[] items)
    {
        var spacingHz = Request.Integer(items[1], 1, 1_000_000_000);
        var next = new FrequencyPlan(
            Request.Integer(items[0], limits.MinHz, limits.MaxHz),
            spacingHz,
            Request.Integer(items[2], 1, spacingHz),
            (int)Request.Integer(items[3], 1, Math.Max(limits.TxLinks, limits.RxLinks)));
        if (Mode != RadioMode.Sleep || next.LastHz > limits.MaxHz)
        {
            throw new RefusalException(Mode != RadioMode.Sleep ? ErrorCode.State : ErrorCode.Range);
        }

        device.SetPlan(next);
        (plan, powers) = (next, new Level?[next.Links]);
        receiver.Enter(Mode, next.Links);
        return Ok;
    }

    private string SetTrim(int offsetHz)
    {
        if (radiating || receiver.AnyChainOn)
        {
            throw new RefusalException(ErrorCode.State);
        }

        device.SetTrim(offsetHz);
        trimHz = offsetHz;
        return Ok;
    }

    private string SetPowers(string list)
    {
        if (Mode != RadioMode.Tx)
        {
            throw new RefusalException(ErrorCode.State);
        }

        var levels = Level.Split(list, powers.Length) ?? throw new RefusalException(ErrorCode.Syntax);
        for (var link = 0; link < levels.Length; link++)
        {
            if (levels[link] is { } level)
            {
                levels[link] = level.CentiDbm >= limits.MinLevel.CentiDbm && level.CentiDbm <= limits.MaxLevel.CentiDbm
                    ? limits.RoundDown(level)
                    : throw new RefusalException(ErrorCode.Range);
            }
        }

        if (limits.SharedTotal is { } cap && levels.Sum(level => level?.Watts ?? 0) > new Level(cap.CentiDbm + 1).Watts)
        {
            throw new RefusalException(ErrorCode.Range);
        }

        powers = device.SetPowers(levels);
        radiating = Array.Exists(powers, level => level is not null);
        return Level.Join(powers);
    }

    private string Transfer(string[] items)
    {
        if (items[0].Length != 2 || items[1].Length % 2 != 0 || !items[0].All(char.IsAsciiHexDigit)
            || !items[1].All(char.IsAsciiHexDigit))
        {
            throw new RefusalException(ErrorCode.Syntax);
        }

        var (address, write) = (Convert.FromHexString(items[0])[0], Convert.FromHexString(items[1]));
        Span<byte> read = stackalloc byte[(int)Request.Integer(items[2], 0, MostI2cBytes)];
        if (address is < 0x08 or > 0x77 || write.Length > MostI2cBytes)
        {
            throw new RefusalException(ErrorCode.Range);
        }

        return !device.Transfer(address, write, read) ? RefusalException.ReplyFor(ErrorCode.Nack)
            : read.IsEmpty ? Ok
            : Convert.ToHexString(read);
    }
}
