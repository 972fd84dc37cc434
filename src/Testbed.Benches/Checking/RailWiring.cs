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
        var levels = responses.ToDictionary(
            pair => pair.Key,
            pair => (Asleep: RailLevel.Of(pair.Value.Asleep, radio, index), Loaded: RailLevel.Of(pair.Value.Loaded, radio, index)));
        var largest = levels.Values.Select(pair => pair.Loaded).MaxBy(level => Math.Abs(level.CurrentA));
        var hasCurrent = Math.Abs(largest.CurrentA) > StepsOfSomeCurrent * rail.Accuracy.CurrentStepA;
        var risesW = levels
            .Where(pair => Math.Abs(pair.Value.Loaded.PowerW - pair.Value.Asleep.PowerW) > pair.Value.Loaded.NoiseW + pair.Value.Asleep.NoiseW)
            .ToDictionary(pair => pair.Key, pair => pair.Value.Loaded.PowerW - pair.Value.Asleep.PowerW);
        var ownW = risesW.GetValueOrDefault(radio);
        var (other, otherW) = risesW.Where(pair => pair.Key != radio).DefaultIfEmpty().MaxBy(pair => pair.Value);

        var (check, severity, message) = 0 switch
        {
            _ when largest.BusV < LeastRailV => ("implausible", Severity.Error,
                $"the rail reads {Dimension.Voltage.Format(largest.BusV, 3)}. Join the monitor's ground to the radio's, and put the shunt on the high side."),
            _ when hasCurrent && largest.CurrentA < 0 => ("reversed", Severity.Error, $"the shunt is reversed. {rail.ReversalMend}"),
            _ when otherW > 0 && ownW <= 0 => ("swapped", Severity.Error,
                $"this monitor follows {other.Name}, not {radio.Name}. Swap the monitors' wires, or their entries in the bench file."),
            _ when otherW > 0.25 * ownW && ownW > 0 => ("shared", Severity.Error,
                $"this monitor follows {other.Name} too, whose draw would count twice. Give each radio a supply line of its own."),
            _ when ownW > 0 => ("follows", Severity.Ok, $"it follows {radio.Name}, by {Dimension.Power.Format(ownW, 3)}."),
            _ when ownW < 0 => ("implausible", Severity.Error, $"the draw falls when {radio.Name} wakes. Look for a second supply path, such as USB."),
            _ when hasCurrent || radio.Rails.Count > 1 => ("follows", Severity.Warning,
                $"its draw does not move when {radio.Name} wakes, so it could not be proven to be that radio's. Trace its wires."),
            _ => ("implausible", Severity.Error,
                $"it sees next to no current when {radio.Name} works. Look for a supply path that misses the shunt, or use a larger shunt."),
        };
        return new Finding(rail.Spec.Device, check, severity, message);
    }
}
