using System.Buffers;
using Testbed.Hardware.FrontEnds;
using Testbed.Hardware.Protocol;
using Testbed.Simulation.Faults;
using Testbed.Simulation.Radios;

namespace Testbed.Simulation.Ports;

/// <summary>A radio as its port shows it: firmware that boots and answers, on a cable that can be pulled.</summary>
internal sealed class Board
{
    private readonly Timeline time;
    private readonly Wire requests;
    private readonly Wire replies;
    private readonly ArrayBufferWriter<byte> answer = new();

    // Null while the board has no power, or is booting.
    private FrontEndServer? firmware;
    private TimeSpan watchdogCheck = TimeSpan.MaxValue;
    private TimeSpan returns;
    private long boots;

    public Board(SimulatedRadio radio, FaultSource faults, Timeline time, bool missing)
    {
        (Radio, Faults, this.time) = (radio, faults, time);
        requests = new Wire(faults, time, isRequests: true, Execute);
        replies = new Wire(faults, time, isRequests: false, bytes => Output?.Invoke(bytes));
        (IsPlugged, returns) = (!missing, missing ? TimeSpan.MaxValue : TimeSpan.Zero);
        firmware = missing ? null : new FrontEndServer(radio, time);
    }

    /// <summary>Raised when the board is unplugged, and when it is back.</summary>
    public event Action? PlugChanged;

    public SimulatedRadio Radio { get; }

    public FaultSource Faults { get; }

    public string Name => Radio.Spec.Name;

    public bool IsPlugged { get; private set; }

    /// <summary>Takes the bytes that reach the host.</summary>
    public Action<ReadOnlySpan<byte>>? Output { get; set; }

    public void Receive(ReadOnlySpan<byte> bytes) => requests.Send(IsPlugged ? bytes : []);

    /// <summary>It switches off at once, hears nothing for the time, and then starts as at power-up.</summary>
    public void Reboot(TimeSpan bootTime)
    {
        if (!IsPlugged && firmware is null)
        {
            return;
        }

        PowerOff();
        var boot = boots;
        time.At(time.Now + bootTime, () =>
        {
            if (boot == boots)
            {
                firmware = new FrontEndServer(Radio, time);
                PrintBootNoise();
            }
        });
    }

    public void Unplug(TimeSpan duration)
    {
        if (Faults.UnplugCutsPower)
        {
            PowerOff();
        }

        var forGood = duration == TimeSpan.MaxValue;
        var due = forGood ? duration : time.Now + duration;
        returns = due > returns ? due : returns;
        requests.Cut();
        replies.Cut();
        SetPlugged(false);
        if (!forGood)
        {
            time.At(due, Return);
        }
    }

    /// <summary>If the file asks for it: bytes at a boot loader's baud rate, a banner, and half a line.</summary>
    public void PrintBootNoise()
    {
        if (Faults.HasBootNoise && IsPlugged)
        {
            var garbage = Enumerable.Range(0, 8 + Faults.Bytes.Below(64)).Select(_ => (byte)Faults.Bytes.Below(256));
            Output?.Invoke([.. garbage, .. "\r\nboot: reset cause 1\r\nOK\r\n=00"u8]);
        }
    }

    public void PowerOff()
    {
        (firmware, boots) = (null, boots + 1);
        Radio.SetMode(RadioMode.Sleep);
        Radio.SetTrim(0);
        Radio.SetPath(cable: false);
    }

    private void Return()
    {
        if (!IsPlugged && time.Now >= returns)
        {
            SetPlugged(true);
            if (firmware is null)
            {
                Reboot(Faults.DurationOf(FaultKind.Reboot));
            }
        }
    }

    private void SetPlugged(bool plugged)
    {
        if (plugged != IsPlugged)
        {
            IsPlugged = plugged;
            PlugChanged?.Invoke();
        }
    }

    private void Execute(ReadOnlySpan<byte> bytes)
    {
        answer.ResetWrittenCount();
        firmware?.Receive(bytes, answer);
        WatchTheWatchdog();
        replies.Send(answer.WrittenSpan);
    }

    /// <summary>Feeding only moves the deadline later, so one pending check is enough, and it sets the next.</summary>
    private void WatchTheWatchdog()
    {
        if (firmware?.WatchdogDeadline is { } due && due < watchdogCheck)
        {
            CheckAt(due);
        }
    }

    private void CheckAt(TimeSpan due) => time.At(watchdogCheck = due, () =>
    {
        if (due == watchdogCheck)
        {
            watchdogCheck = TimeSpan.MaxValue;
            firmware?.CheckWatchdog();
            WatchTheWatchdog();
        }
    });
}
