using Testbed.Benches.Specs;
using Testbed.Files;
using Testbed.Hardware.Monitors;
using Testbed.Simulation.Radios;
using Testbed.Simulation.Settings;

namespace Testbed.Simulation.Monitors;

/// <summary>Builds the rails and their monitors as the bench file describes them, with any mistakes that it asks for.</summary>
internal static class MonitorWiring
{
    /// <summary>Puts each monitor on its bus, and returns those that are there.</summary>
    public static List<(RailSpec Rail, MonitorModel Chip)> Build(
        SimulationSection section, IReadOnlyList<SimulatedRadio> radios, Timeline time)
    {
        var rails = radios.SelectMany(radio => RailsOf(section, radio)).ToList();
        var names = rails.ConvertAll(rail => rail.Spec.Device);
        var monitors = new List<(RailSpec, MonitorModel)>();
        foreach (var (spec, settings, own) in rails.Where(rail => rail.Spec.Chip != RailSpec.CustomChip))
        {
            var supply = settings.Find("monitor_on") is not { } other ? own
                : rails.Find(rail => rail.Spec.Device == other.Text() || rail.Spec.Radio == other.Text())?.Supply
                ?? throw other.Error($"there is no such rail. {Spelling.Suggest(other.Text(), names)}");
            var reversed = settings.Boolean("shunt_reversed") ?? spec.Reversed;
            var noise = section.Noise.Fork(spec.Radio).Fork("rails").Fork(spec.Name);
            var fitted = settings.Choice("real_chip", MonitorChip.Ina219, MonitorChip.Ina226, "none") ?? spec.Chip;
            MonitorModel? chip = fitted switch
            {
                MonitorChip.Ina219 =>
                    new Ina219Model(supply, MonitorErrors.OfIna219(settings, reversed, spec.GradeB), time, noise),
                MonitorChip.Ina226 => new Ina226Model(supply, MonitorErrors.OfIna226(settings, reversed), time, noise),
                _ => null,
            };
            var bus = radios.First(radio => spec.Bus == new I2cRoute.ThroughRadio(radio.Spec.Name)).Bus;
            if (spec.Mux is not null)
            {
                bus.AddMultiplexer(spec.Mux.Address);
            }

            if (chip is not null)
            {
                bus.Add(chip, spec.Address, spec.Mux?.Address, spec.Mux?.Channel ?? 0);
                monitors.Add((spec, chip));
            }
        }

        return monitors;
    }

    private static IEnumerable<Rail> RailsOf(SimulationSection section, SimulatedRadio radio)
    {
        var settings = radio.Spec.Rails.Select(rail => section.Of(radio.Spec, rail)).ToArray();
        var feedsRf = settings
            .Select((rail, index) => rail.Choice("feeds", "circuits", "rf") is { } part ? part == "rf" : index > 0)
            .ToArray();
        return radio.Spec.Rails.Select((rail, index) => new Rail(
            rail,
            settings[index],
            new Supply(settings[index], rail, radio.Draw, new DrawParts(Share(index, rf: false), Share(index, rf: true)))));

        // The rails that feed a part share it equally. If none does, all do.
        double Share(int index, bool rf) => feedsRf.Count(feeds => feeds == rf) switch
        {
            0 => 1.0 / feedsRf.Length,
            var count => feedsRf[index] == rf ? 1.0 / count : 0,
        };
    }

    private sealed record Rail(RailSpec Spec, Layers Settings, Supply Supply);
}
