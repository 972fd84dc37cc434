using Testbed.Hardware.Protocol;
using Testbed.Hardware.Timing;

namespace Testbed.Hardware.Radios;

/// <summary>The one driver for every front-end. This part connects, keeps the state, and transmits.</summary>
internal sealed partial class Radio(
    string name, RadioConnection connection, BenchClock clock, CancellationToken stop) : IDisposable
{
    public static readonly TimeSpan WatchdogTime = TimeSpan.FromMilliseconds(800);

    public const string FeedRequest = "MODE?";

    private const int ShortReply = 32;

    private readonly ProtocolClient client = new(name, connection, clock);
    private DeviceIdentity? identity;
    private Capabilities? capabilities;
    private FrequencyPlan? plan;

    public string Name => name;

    public RadioConnection Connection => connection;

    public DeviceIdentity Identity => identity ?? throw new InvalidOperationException($"{name} is not connected.");

    public Capabilities Capabilities => capabilities ?? throw new InvalidOperationException($"{name} is not connected.");

    /// <summary>The mode that the front-end last confirmed. Null while a change is unconfirmed.</summary>
    public RadioMode? Mode { get; private set; }

    public int TrimHz { get; private set; }

    public bool IsConfigured => plan is not null;

    /// <summary>False from a fault until <see cref="Restore"/> has succeeded.</summary>
    public bool IsReady { get; private set; }

    /// <summary>When the front-end last answered, and so about when its watchdog was fed.</summary>
    public TimeSpan LastContact { get; private set; }

    /// <summary>Called with a description when a request was answered only after a retry.</summary>
    public Action<string>? Retried { get; init; }

    private TimeSpan Busy => TimeSpan.FromMilliseconds(capabilities?.BusyMs ?? 0);

    private int Links => plan?.Links ?? throw new InvalidOperationException($"{name} has no plan.");

    /// <summary>Opens the channel, learns who is there, and puts it to sleep.</summary>
    public void Connect()
    {
        var found = Read("*IDN?", OpenWith(() => client.Exchange("*IDN?", 100, default, stop).Text), DeviceIdentity.Parse);
        if (identity is not null && found != identity)
        {
            client.Dispose();
            throw new HardwareException(
                name,
                $"{connection.Description} now leads to '{found}', not '{identity}'. "
                + "Name the radio by usb_serial or a /dev/serial/by-id path.");
        }

        identity = found;
        client.Retried = (request, tries) => Retried?.Invoke($"{request.Split(' ')[0]} was answered on try {tries}.");
        capabilities = Read("SYST:CAP?", client.Exchange("SYST:CAP?", 250, default, stop).Text, Capabilities.Parse);
        Sleep();
    }

    /// <summary>Opens the channel and puts whatever is there to sleep, without asking what it is.</summary>
    public void SwitchOff() => OpenWith(() =>
    {
        Sleep();
        return "";
    });

    /// <summary>Resets the front-end and gives it its plan. It ends asleep.</summary>
    public void Configure(FrequencyPlan links)
    {
        (plan, Mode, chains, cable, keeping) = (links, null, null, false, false);
        Ask("*RST", Busy);
        Mode = RadioMode.Sleep;
        Ask($"SYST:WDOG {(int)WatchdogTime.TotalMilliseconds}");
        Ask($"FREQ:PLAN {plan}", Busy);
        if (TrimHz != 0)
        {
            SetTrim(TrimHz);
        }

        IsReady = true;
    }

    /// <summary>After a fault: reconnects if need be, to the same device only, and sets it up as it was, asleep.</summary>
    public void Restore()
    {
        if (!client.IsOpen)
        {
            Connect();
        }

        try
        {
            Configure(plan!);
        }
        catch (DisturbanceException e) when (e.Cause == Disturbance.ConnectionLost)
        {
            // A channel can die without saying so. The next try opens a new one.
            client.Dispose();
            throw;
        }
    }

    /// <summary>Switches everything off, in any state, and even once the work has been cancelled.</summary>
    public void Sleep()
    {
        try
        {
            (Mode, chains) = (null, null);
            var reply = client.Exchange("MODE SLEEP", ShortReply, Busy, CancellationToken.None);
            if (reply.IsError || reply.Flags.HasFlag(StatusFlags.Radiating))
            {
                throw new StillOnException(name, $"'{reply.Text}', flags {(int)reply.Flags}");
            }

            Mode = RadioMode.Sleep;
            IsReady &= (reply.Flags & StatusFlags.StateLost) == 0;
        }
        catch (HardwareException)
        {
            IsReady = false;
            throw;
        }
    }

    public void SetMode(RadioMode mode)
    {
        if (mode != Mode)
        {
            (Mode, chains) = (null, null);
            Ask(mode switch { RadioMode.Tx => "MODE TX", RadioMode.Rx => "MODE RX", _ => "MODE SLEEP" }, Busy);
            Mode = mode;
        }
    }

    /// <summary>Proves that the front-end has kept its state, and that no carrier has had a gap.</summary>
    public void Ping()
    {
        if (((StatusFlags)(WireInteger.Parse(Ask("*STB?")) ?? 0)).HasFlag(StatusFlags.Interrupted))
        {
            throw new DisturbanceException(name, Disturbance.FrontEndFault, "its carriers lost samples.");
        }
    }

    /// <summary>Feeds the watchdog. This is the one request that is sent by the clock, so it has a command to itself.</summary>
    public void Feed()
    {
        if (Ask(FeedRequest) == "SLEEP" && Mode is (RadioMode.Tx or RadioMode.Rx))
        {
            (IsReady, Mode) = (false, null);
            throw new DisturbanceException(name, Disturbance.FrontEndFault, "it went to sleep unasked.");
        }
    }

    public void SetTrim(int offsetHz)
    {
        TrimHz = offsetHz;
        Ask($"FREQ:TRIM {WireInteger.Format(offsetHz)}", Busy);
    }

    /// <summary>Returns the levels that the front-end reports as applied, none of which is above what was asked.</summary>
    public Level?[] SetPowers(Level?[] levels)
    {
        var reply = Ask($"TX:POW {Level.Join(levels)}", Busy, 8 * Links);
        var applied = Read(
            "TX:POW", reply, text => Level.Split(text, Links) ?? throw new FormatException($"it is not {Links} levels"));
        for (var link = 0; link < applied.Length; link++)
        {
            if (applied[link] is { } level && !(level.CentiDbm <= levels[link]?.CentiDbm))
            {
                throw new HardwareException(
                    name,
                    $"link {link} went to {level} dBm when told {levels[link]?.ToString() ?? "OFF"}. "
                    + "Test it with 'testbed conform'.");
            }
        }

        return applied;
    }

    /// <summary>One I2C transfer through the front-end. False if it was not acknowledged.</summary>
    public bool Transfer(int address, ReadOnlySpan<byte> write, Span<byte> read)
    {
        if (TryAsk($"I2C:XFER {address:X2},{Convert.ToHexString(write)},{read.Length}", ErrorCode.Nack) is not { } reply)
        {
            return false;
        }

        var isWhole = reply.Length == 2 * read.Length
            && Convert.FromHexString(reply, read, out _, out _) == System.Buffers.OperationStatus.Done;
        return read.IsEmpty || isWhole ? true : throw Malformed("I2C:XFER", reply, $"it is not {read.Length} bytes in hex");
    }

    public void Dispose() => client.Dispose();

    /// <summary>Opens the channel, and repeats a first exchange for as long as the front-end may take to start.</summary>
    private string OpenWith(Func<string> first)
    {
        (IsReady, Mode, client.Retried) = (false, null, null);
        client.Open();
        var end = clock.Now + connection.BootTime;
        return Persistence.Keep(first, () => client.IsOpen && clock.Now < end);
    }

    private string Ask(string request, TimeSpan busy = default, int replyBytes = ShortReply) =>
        TryAsk(request, null, busy, replyBytes)!;

    /// <summary>The reply, or null if it is the <paramref name="expected"/> error.</summary>
    private string? TryAsk(string request, ErrorCode? expected, TimeSpan busy = default, int replyBytes = ShortReply)
    {
        try
        {
            var reply = client.Exchange(request, replyBytes, busy, stop);
            LastContact = clock.Now;
            return reply switch
            {
                _ when (reply.Flags & StatusFlags.Restarted) != 0 =>
                    throw new DisturbanceException(name, Disturbance.Restart, "it restarted."),
                _ when (reply.Flags & StatusFlags.Watchdog) != 0 =>
                    throw new DisturbanceException(name, Disturbance.Watchdog, "its watchdog ran out."),
                { IsError: false } => reply.Text,
                { Error: { } error } when error == expected => null,
                { Error: ErrorCode.Fault or ErrorCode.Spoiled } =>
                    throw new DisturbanceException(name, Disturbance.FrontEndFault, $"it reported '{reply.Text}'."),
                _ => throw new HardwareException(name, $"it refused '{Shorten(request)}' with '{reply.Text}'."),
            };
        }
        catch (DisturbanceException)
        {
            IsReady = false;
            throw;
        }
    }

    private T Read<T>(string command, string reply, Func<string, T> parse)
    {
        try
        {
            return parse(reply);
        }
        catch (FormatException e)
        {
            throw Malformed(command, reply, e.Message);
        }
    }

    private HardwareException Malformed(string command, string reply, string why) =>
        new(name, $"its answer to {command}, '{Shorten(reply)}', cannot be used: {why}. Test it with 'testbed conform'.");

    private static string Shorten(string text) => text.Length > 120 ? text[..120] + "..." : text;
}
