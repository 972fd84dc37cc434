using Testbed.Files.Units;
using Testbed.Files.Yaml;
using Testbed.Simulation.Settings;

namespace Testbed.Simulation.Air;

/// <summary>Builds the channel that a bench file describes.</summary>
internal static class ChannelReader
{
    public static IChannel Read(SimulationSection section)
    {
        var (file, value) = (section.File, section.Channel);
        if (file.CabledPath is { Switched: false } cable)
        {
            RefusePlaces(section, "this bench is cabled all the time", "distance", "path_loss");
            double[] gains = [.. Enumerable.Repeat(1 / cable.Loss, file.Plan.Links)];
            return value is null
                ? new BlockChannel(_ => gains)
                : throw value.Error("this bench is cabled all the time. Remove 'channel', or give cabled_path 'switched: true'.");
        }

        string[] cell = ["radius", "min_distance", "shadowing", "penetration_loss"];
        string[] fading = ["model", "fading", "doppler"];
        switch (value?.Map([.. fading, .. cell, "loss", "file", "offset"]).Find("model")?.Choice("cell", "fixed", "trace"))
        {
            case "trace":
                RefusePlaces(section, "a trace gives the gains", "distance", "path_loss");
                var map = value.Map("model", "file", "offset");
                var offset = map.Find("offset")?.Quantity(Dimension.Ratio, 1e-30, 1e30) ?? 1;
                var steps = Trace.Read(map["file"].FilePath(), file, offset);
                return new BlockChannel(sounding => steps[(int)(sounding % steps.Count)]);
            case "fixed":
                RefusePlaces(section, "fixed attenuators have no distance", "distance");
                var attenuators = value.Map([.. fading, "loss"]);
                return Fade(section, attenuators, "none", user =>
                    new Layers(user.Random("attenuator"), attenuators).Ratio("loss", 0, 300)
                    ?? throw value.Error("add 'loss', or give every user a 'path_loss'."));
            default:
                var settings = value?.Map([.. fading, .. cell]);
                return Fade(section, settings, "rayleigh", new Cell(settings, file.Plan.FirstHz).Loss);
        }
    }

    private static IChannel Fade(SimulationSection section, YamlMap? map, string usualFading, Func<Layers, double> lossOf)
    {
        double[] means =
        [
            .. section.File.Radios.Where(radio => !radio.IsAp).SelectMany(radio => Enumerable.Repeat(
                1 / (section.PlaceOf(radio).Ratio("path_loss", 0, 300) ?? lossOf(section.PlaceOf(radio))), radio.Links)),
        ];
        var fading = map?.Find("fading")?.Choice("rayleigh", "none");
        if (map?.Find("doppler") is { } doppler)
        {
            return fading == "none"
                ? throw doppler.Error("a Doppler needs fading. Remove this, or 'fading: none'.")
                : new DopplerChannel(means, doppler.Quantity(Dimension.Frequency, 0, 1e5), section.Noise.Fork("rays"));
        }

        return (fading ?? usualFading) == "none"
            ? new BlockChannel(_ => means)
            : BlockChannel.Rayleigh(means, section.Site.Fork(0));
    }

    private static void RefusePlaces(SimulationSection section, string why, params string[] keys)
    {
        var places = section.File.Radios.SelectMany(radio => keys.Select(section.PlaceOf(radio).Find));
        if (places.OfType<YamlValue>().FirstOrDefault() is { } value)
        {
            throw value.Error($"{why}, so this would do nothing. Remove it.");
        }
    }
}
