using Testbed.Hardware.Bridging;
using Testbed.Hardware.FrontEnds;
using Testbed.Hardware.Protocol;
using Testbed.Hardware.Timing;
using Testbed.Soapy.Native;
using Testbed.Soapy.Radios;

namespace Testbed.Soapy.Bridge;

/// <summary>
/// A SoapySDR radio as a front-end. After a driver's failure it is not used again: the next bridge opens the device afresh.
/// </summary>
internal sealed class SdrFrontEnd : IFrontEnd, IDisposable
{
    private readonly HostBus? bus;
    private readonly Tuner tuner;
    private readonly Transmitter? transmitter;
    private readonly Receiver? receiver;
    private volatile Exception? failure;
    private FrequencyPlan? plan;
    private RadioMode mode;
    private int trimHz;

    /// <summary>Leaves every transmitter of the device off, whatever an earlier program left on.</summary>
    public SdrFrontEnd(SoapyDevice device, BridgeSettings settings, BenchClock clock)
    {
        var family = RadioFamily.Of(settings);
        var (outputs, inputs) = (device.Channels(Direction.Tx), device.Channels(Direction.Rx));
        var tx = settings.Tx is null ? null : outputs.ElementAtOrDefault(settings.Channel);
        var rx = settings.Rx is null ? null : inputs.ElementAtOrDefault(settings.Channel);
        OutputStage? output;
        try
        {
            output = tx is null ? null : new OutputStage(tx, family, settings.Tx!, settings.GainStepDb);
        }
        finally
        {
            var parkings = outputs.Select(Action (channel) => () => OutputStage.Park(channel, family));
            SwitchOff.TryAll([.. parkings, () => StopLeftover(family, outputs, inputs)]);
        }

        if (tx is null && rx is null)
        {
            throw new DriverException(
                $"it has no channel {settings.Channel} to {(settings.Tx is null ? "receive" : "transmit")} on");
        }

        if (settings.ClockSource is { } source)
        {
            device.SetClockSource(source);
        }

        bus = settings.I2cBus is { } number ? new HostBus(number) : null;
        tuner = new Tuner(settings, family, [.. new[] { tx, rx }.OfType<SoapyChannel>()]);
        transmitter = tx is null ? null : new Transmitter(tx, output!, tuner, family, clock);
        receiver = rx is null ? null : new Receiver(rx, settings.Rx!, tuner, clock);
        Identity = RadioIdentity.Read(device, settings);
        Capabilities = new Capabilities
        {
            LineBytes = Capabilities.ShortestLine(Capabilities.MostLinks, Capabilities.MostLinks),
            TxLinks = tx is null ? 0 : Capabilities.MostLinks,
            RxLinks = rx is null ? 0 : Capabilities.MostLinks,
            MinHz = tuner.MinHz,
            MaxHz = tuner.MaxHz,
            MinLevel = output?.MinLevel ?? default,
            MaxLevel = output?.MaxLevel ?? default,
            SharedTotal = output?.MaxLevel,
            RelativeScale = true,
            BusyMs = (int)(family.SetupTime + (2 * tuner.LongestLag)).TotalMilliseconds,
            HasI2c = bus is not null,
            SearchHz = rx is null ? 0 : settings.SearchHz,
            HasIq = rx is not null,
        };
    }

    public DeviceIdentity Identity { get; }

    public Capabilities Capabilities { get; }

    public long NoiseBandwidthHz => receiver?.NoiseBandwidthHz ?? plan!.BandwidthHz;

    public bool Interrupted => transmitter?.Pump?.Interrupted ?? false;

    /// <summary>Why the radio can no longer be used.</summary>
    public Exception? Failure => failure ?? transmitter?.Pump?.Failure ?? receiver?.Pump?.Failure;

    /// <summary>How long a change of levels takes at most, while tones are on the air. Null while none are.</summary>
    public TimeSpan? TimeToChange => transmitter?.Pump is { IsSending: true } pump ? 2 * pump.Lag : null;

    /// <summary>Whether <see cref="Silence"/> has taken away a stream that the protocol still counts on.</summary>
    public bool IsCutOff => mode == RadioMode.Tx && transmitter!.Pump is null or { IsStopping: true };

    public void SetPlan(FrequencyPlan plan)
    {
        tuner.RateFor(plan);
        this.plan = plan;
        Drive(() =>
        {
            transmitter?.Tune(plan, trimHz);
            receiver?.Tune(plan, trimHz);
        });
    }

    public void SetTrim(int offsetHz)
    {
        if (offsetHz != trimHz)
        {
            trimHz = offsetHz;
            SetMode(mode);
        }
    }

    public void SetMode(RadioMode mode)
    {
        Silence();
        Try(() => receiver?.Sleep());
        this.mode = RadioMode.Sleep;
        if (mode != RadioMode.Sleep)
        {
            Drive(mode == RadioMode.Tx ? () => transmitter!.Wake(plan!, trimHz) : () => receiver!.Wake(plan!, trimHz));
            this.mode = mode;
        }
        else if (failure is not null)
        {
            // A call that failed half-way may have left the gain up.
            Try(() => transmitter?.Output.Park());
        }
    }

    /// <summary>Stops transmitting. Any thread may call it.</summary>
    public void Silence() => Try(() => transmitter?.Sleep());

    public Level?[] SetPowers(Level?[] levels)
    {
        Drive(() => levels = transmitter!.SetPowers(levels));
        return levels;
    }

    // The chains are bins of one transform: there is nothing to switch.
    public void SetChains(bool[] on) => receiver!.Drop();

    public void StartMeasurement(TimeSpan duration) => receiver!.Start(duration);

    public Reception[]? Fetch() => receiver!.Fetch();

    public bool Transfer(int address, ReadOnlySpan<byte> write, Span<byte> read) => bus!.Transfer(address, write, read);

    public long? PeakHz() => Round(receiver!.Analyser.PeakHz(Capabilities.SearchHz));

    public long?[] OffsetsHz() => [.. Enumerable.Range(0, plan!.Links).Select(link => Round(receiver!.Analyser.OffsetHz(link)))];

    public void KeepSamples(bool keep) => receiver!.KeepsSamples = keep;

    public IqCapture? KeptSamples() => receiver!.Kept;

    public void Dispose() => bus?.Dispose();

    private static void StopLeftover(RadioFamily family, SoapyChannel[] outputs, SoapyChannel[] inputs)
    {
        var stream = family.Leftover switch
        {
            Leftover.CloseTxStream => outputs.FirstOrDefault()?.OpenStream(""),
            Leftover.RunRxStream => inputs.FirstOrDefault()?.OpenStream("").Activate(),
            _ => null,
        };
        stream?.Dispose();
    }

    private static long? Round(double? hertz) => hertz is { } value ? (long)Math.Round(value) : null;

    private void Drive(Action action)
    {
        if (failure is null)
        {
            Try(action);
        }

        if (failure is not null)
        {
            throw new RefusalException(ErrorCode.Fault, failure.Message);
        }
    }

    private void Try(Action action)
    {
        try
        {
            action();
        }
        catch (DriverException e)
        {
            failure ??= e;
        }
    }
}
