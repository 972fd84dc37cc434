using Testbed.Files.Units;

namespace Testbed.Benches.Checking;

/// <summary>Judges which radio each monitor follows, and which way round its shunt is.</summary>
internal static class RailWiring
{
    private const double LeastRailV = 0.5;
    private const double StepsOfSomeCurrent = 30;

    public static IEnumerable<Finding> Judge(IReadOnlyDictionary<BenchRadio, Response> responses) =>
        responses.Keys.SelectMany(radio => radio.Rails.Select((_, rail) => JudgeRail(radio, rail, responses)));

    private static Finding JudgeRail(BenchRadio radio, int index, IReadOnlyDictionary<BenchRadio, Response> responses)
    {
        var rail = radio.Rails[index];
        var levels = responses.Select(pair => (
            Working: pair.Key,
            Asleep: RailLevel.Of(pair.Value.Asleep, radio, index),
            Loaded: RailLevel.Of(pair.Value.Loaded, radio, index))).ToList();
        var largest = levels.Select(step => step.Loaded).MaxBy(level => Math.Abs(level.CurrentA));
        var hasCurrent = Math.Abs(largest.CurrentA) > StepsOfSomeCurrent * rail.Accuracy.CurrentStepA;
        var risesW = levels
            .Where(step => Math.Abs(step.Loaded.PowerW - step.Asleep.PowerW) > step.Loaded.NoiseW + step.Asleep.NoiseW)
            .ToDictionary(step => step.Working, step => step.Loaded.PowerW - step.Asleep.PowerW);
        var ownW = risesW.GetValueOrDefault(radio);
        var (other, otherW) = risesW.Where(pair => pair.Key != radio).DefaultIfEmpty().MaxBy(pair => pair.Value);

        Finding Found(string check, Severity severity, string message) => new(rail.Spec.Device, check, severity, message);

        return ownW switch
        {
            _ when largest.BusV < LeastRailV => Found("implausible", Severity.Error,
                $"the rail reads {Dimension.Voltage.Format(largest.BusV, 3)}. "
                + "Join the monitor's ground to the radio's, and put the shunt on the high side."),
            _ when hasCurrent && largest.CurrentA < 0 => Found("reversed", Severity.Error,
                $"the shunt is reversed. {rail.ReversalMend}"),
            <= 0 when otherW > 0 => Found("swapped", Severity.Error,
                $"this monitor follows {other.Name}, not {radio.Name}. "
                + "Swap the monitors' wires, or their entries in the bench file."),
            > 0 when otherW > 0.25 * ownW => Found("shared", Severity.Error,
                $"this monitor follows {other.Name} too, whose draw would count twice. "
                + "Give each radio a supply line of its own."),
            > 0 => Found("follows", Severity.Ok, $"it follows {radio.Name}, by {Dimension.Power.Format(ownW, 3)}."),
            < 0 => Found("implausible", Severity.Error,
                $"the draw falls when {radio.Name} wakes. Look for a second supply path, such as USB."),
            _ when hasCurrent || radio.Rails.Count > 1 => Found("follows", Severity.Warning,
                $"its draw does not move when {radio.Name} wakes, so it could not be proven to be that radio's. "
                + "Trace its wires."),
            _ => Found("implausible", Severity.Error,
                $"it sees next to no current when {radio.Name} works. "
                + "Look for a supply path that misses the shunt, or use a larger shunt."),
        };
    }
}
