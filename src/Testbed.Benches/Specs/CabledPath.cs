using Testbed.Files.Units;
using Testbed.Files.Yaml;

namespace Testbed.Benches.Specs;

/// <summary>A strong, steady path from the users to the access point, over which each setting's output can be measured.</summary>
/// <param name="Loss">From any user to the access point, as a ratio of powers.</param>
/// <param name="Switched">The access point selects it with an RF switch. Otherwise the bench is cabled all the time.</param>
internal sealed record CabledPath(double Loss, bool Switched)
{
    public static CabledPath Read(YamlValue value)
    {
        var map = value.Map("loss", "switched");
        return new CabledPath(map["loss"].Quantity(Dimension.Ratio, 1, 1e20), map.Find("switched")?.Boolean() ?? false);
    }
}
