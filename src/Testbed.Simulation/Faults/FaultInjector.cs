using System.Text;
using Testbed.Benches.Specs;
using Testbed.Simulation.Monitors;
using Testbed.Simulation.Ports;
using Testbed.Simulation.Truths;

namespace Testbed.Simulation.Faults;

/// <summary>Makes faults happen to a simulated bench, and lists those that have.</summary>
internal sealed class FaultInjector
{
    private readonly IReadOnlyList<Board> boards;
    private readonly List<(RailSpec Rail, MonitorModel Chip)> monitors;
    private readonly Timeline time;

    public FaultInjector(
        IReadOnlyList<Board> boards,
        List<(RailSpec Rail, MonitorModel Chip)> monitors,
        Timeline time,
        History<InjectedFault> history)
    {
        (this.boards, this.monitors, this.time, Injected) = (boards, monitors, time, history);
        foreach (var board in boards)
        {
            board.Radio.Bus.Fails = () => board.Faults.Strikes(FaultKind.Nack, [], out _);
            Repeat(FaultKind.Unplug, board.Name);
            Repeat(FaultKind.Reboot, board.Name);
        }

        foreach (var (rail, _) in monitors)
        {
            Repeat(FaultKind.BrownOut, rail.Device);
            Repeat(FaultKind.StuckReading, rail.Device);
        }
    }

    public History<InjectedFault> Injected { get; }

    /// <summary>Causes one fault. A line's fault or a NACK waits for the next line or transfer.</summary>
    /// <param name="device">A radio, or <c>radio/rail</c>. A monitor's fault on a radio strikes its first monitor.</param>
    /// <param name="after">How long from now, on the bench's clock.</param>
    /// <param name="duration">In place of the file's. <see cref="TimeSpan.MaxValue"/> unplugs a radio for good.</param>
    /// <param name="containing">For a line's fault, waits for a line that has this text in it.</param>
    public void Inject(FaultKind kind, string device, TimeSpan after = default, TimeSpan? duration = null, string containing = "")
    {
        using (time.Enter())
        {
            var strike = Prepare(kind, device, duration, containing);
            if (after > TimeSpan.Zero)
            {
                time.At(time.Now + after, strike);
            }
            else
            {
                strike();
            }
        }
    }

    private void Repeat(FaultKind kind, string device) =>
        BoardOf(device).Faults.Repeat(kind, device, Prepare(kind, device, null, ""));

    private Board BoardOf(string device) =>
        boards.FirstOrDefault(board => board.Name == device || board.Radio.Spec.Rails.Any(rail => rail.Device == device))
        ?? throw new ArgumentException($"There is no radio or rail '{device}'.", nameof(device));

    private Action Prepare(FaultKind kind, string device, TimeSpan? duration, string containing)
    {
        var board = BoardOf(device);
        var lasting = duration ?? board.Faults.DurationOf(kind);
        if (kind is FaultKind.BrownOut or FaultKind.StuckReading)
        {
            var (rail, chip) = monitors.First(monitor => monitor.Rail.Device == device || monitor.Rail.Radio == device);
            return Recorded(rail.Device, kind == FaultKind.BrownOut ? chip.BrownOut : () => chip.Stick(lasting));
        }

        return kind switch
        {
            FaultKind.Unplug => Recorded(board.Name, () => board.Unplug(lasting)),
            FaultKind.Reboot => Recorded(board.Name, () => board.Reboot(lasting)),
            _ => () => board.Faults.Arm(kind, lasting, Encoding.ASCII.GetBytes(containing)),
        };

        Action Recorded(string name, Action strike) => () =>
        {
            Injected.Add(new InjectedFault(time.Now, name, kind, lasting));
            strike();
        };
    }
}
