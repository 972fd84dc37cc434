using Testbed.Benches.Endpoints;
using Testbed.Files.Yaml;
using Testbed.Hardware.Protocol;

namespace Testbed.Benches.Specs;

/// <summary>Reads the radios of a bench file.</summary>
internal static class RadioReader
{
    public const int MostUsers = 64;

    public static List<RadioSpec> Read(YamlValue list, bool simulated)
    {
        string[] keys = ["name", "role", "links", "weight", "serial_number", "output_table", "rails", .. EndpointReader.Keys];
        var maps = list.List(MostUsers + 1).ConvertAll(item => item.Map(keys));
        var rails = new RailReader(maps.ConvertAll(map => map["name"].Name()), simulated);
        var radios = new List<RadioSpec>();
        foreach (var map in maps)
        {
            var name = map["name"].Name();
            var isAp = map["role"].Choice("user", "ap") == "ap";
            if (radios.Exists(other => other.Name == name))
            {
                throw map["name"].Error($"two radios are named '{name}'. Give each a name of its own.");
            }

            if (isAp && radios.Find(other => other.IsAp) is { } first)
            {
                throw map["role"].Error($"{first.Name} is the access point already. Make this radio a user.");
            }

            if (isAp && (map.Find("links") ?? map.Find("weight") ?? map.Find("output_table")) is { } misplaced)
            {
                throw misplaced.Error("this is for users only: the access point receives all of their links. Remove it.");
            }

            var endpoint = EndpointReader.Read(map, simulated);
            if (endpoint is not null && radios.Find(other => other.Endpoint!.Description == endpoint.Description) is { } twin)
            {
                throw map.Value.Error($"{name} and {twin.Name} are both on {endpoint.Description}. Give each its own.");
            }

            radios.Add(new RadioSpec(
                name,
                isAp,
                isAp ? 0 : radios.Sum(other => other.Links),
                isAp ? 0 : map["links"].Integer(1, Capabilities.MostLinks),
                map.Find("weight")?.Number(1e-6, 1e6) ?? 1,
                endpoint,
                map.Find("serial_number")?.Text(),
                map.Find("output_table")?.FilePath(),
                rails.Read(map["rails"], name)));
        }

        var links = radios.Sum(radio => radio.Links);
        return !radios.Exists(radio => radio.IsAp) ? throw list.Error("there is no access point. Give one radio 'role: ap'.")
            : links == 0 ? throw list.Error("there is no user. Add a radio with 'role: user'.")
            : links > Capabilities.MostLinks ? throw list.Error(
                $"the users have {links} links in all, and the limit is {Capabilities.MostLinks}.")
            : radios.ConvertAll(radio => radio.IsAp ? radio with { Links = links } : radio);
    }
}
