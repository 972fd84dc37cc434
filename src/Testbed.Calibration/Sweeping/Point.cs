using Testbed.Benches;
using Testbed.Calibration.Format;

namespace Testbed.Calibration.Sweeping;

/// <summary>What one radio does during one visit.</summary>
/// <param name="Links">How many links or chains are on, in a row from <see cref="FirstLink"/> and round the end.</param>
/// <param name="SettingsW">One for all of those links, or one for each. The access point has none.</param>
internal sealed record Point(int Links, params double[] SettingsW)
{
    public static Point Sleep { get; } = new(0) { Asleep = true };

    public bool Asleep { get; private init; }

    public int FirstLink { get; init; }

    public SampleKind Kind { get; init; }

    public double TotalW => SettingsW.Length == 1 ? Links * SettingsW[0] : SettingsW.Sum();

    /// <summary>Joins a point for each of the bench's radios.</summary>
    public static BenchSetting ToSetting(Bench bench, Func<BenchRadio, Point> pointOf)
    {
        var setting = new BenchSetting(bench);
        foreach (var radio in bench.Radios)
        {
            var point = pointOf(radio);
            int Place(int link) => (link - point.FirstLink + radio.Links) % radio.Links;
            if (radio.IsAp)
            {
                setting.Receive(link => Place(link) < point.Links);
            }
            else if (!point.Asleep)
            {
                var places = Enumerable.Range(0, radio.Links).Select(Place);
                setting.Wake(
                    radio,
                    [.. places.Select(place => place < point.Links ? point.SettingsW[place % point.SettingsW.Length] : 0)]);
            }
        }

        return setting;
    }
}
