using Testbed.Files.Units;
using Testbed.Files.Yaml;
using static System.FormattableString;

namespace Testbed.Campaigns.Plans;

/// <summary>
/// Reads a campaign's conditions. Each may be fixed at the top of the file, or given a list of values under <c>sweep</c>.
/// </summary>
internal sealed class SweepReader(UserList users)
{
    private const int MostPoints = 1000;

    public static IReadOnlyList<string> Axes { get; } = ["p_max", "emulated_ap_static", "users", "weights", "min_rates"];

    /// <summary>Every combination of the swept values, the last axis in the file changing fastest.</summary>
    public List<SweepPoint> Read(YamlMap campaign)
    {
        var start = new SweepPoint { Users = [.. users.Users.Select(user => new UserTerms(TakesPart: true, user.Weight, 0))] };
        foreach (var axis in Axes)
        {
            start = campaign.Find(axis) is { } value ? ReadValue(axis, value).Set(start) : start;
        }

        List<SweepPoint> points = [start];
        foreach (var (axis, list) in campaign.Find("sweep")?.Map(Axes).Value.Entries() ?? [])
        {
            var settings = campaign.Find(axis) is null
                ? ReadAxis(axis, list)
                : throw list.Error("this is both fixed and swept. Remove one of the two.");
            points = points.Count * settings.Count > MostPoints
                ? throw list.Error($"the sweep has over {MostPoints} points. Use fewer values, or split the campaign.")
                : [.. points.SelectMany(
                    point => settings.Select(each => each.Set(point) with { Values = [.. point.Values, each.Value] }))];
        }

        return points.ConvertAll(point => point with
        {
            Label = string.Join(", ", point.Values.Select(value => $"{value.Axis} {value.Text}")),
            Users = [.. point.Users.Select(user => user.TakesPart ? user : user with { MinRateBps = 0 })],
        });
    }

    private static Setting ForUsers(SweepValue value, Func<UserTerms, int, UserTerms> change) =>
        new(value, point => point with { Users = [.. point.Users.Select(change)] });

    private static SweepValue Describe(string axis, YamlValue value, double first) => value.IsMap
        ? new SweepValue(axis, string.Join(" ", value.Entries().Select(entry => $"{entry.Key}={entry.Value.Text()}")), double.NaN)
        : new SweepValue(axis, value.Text(), first);

    private List<Setting> ReadAxis(string axis, YamlValue list)
    {
        var settings = new List<Setting>();
        foreach (var item in list.List(MostPoints))
        {
            var setting = ReadValue(axis, item);
            settings.Add(settings.Exists(other => other.Value.Text == setting.Value.Text)
                ? throw item.Error($"'{setting.Value.Text}' is listed twice. Remove one, or use 'repeats'.")
                : setting);
        }

        return settings;
    }

    private Setting ReadValue(string axis, YamlValue value)
    {
        switch (axis)
        {
            case "p_max":
                var pMaxW = value.Quantity(Dimension.Power, 1e-15, 1e3);
                return new Setting(Describe(axis, value, pMaxW), point => point with { PMaxW = pMaxW });
            case "emulated_ap_static":
                var addedW = value.Quantity(Dimension.Power, 0, 1e6);
                return new Setting(Describe(axis, value, addedW), point => point with { EmulatedApStaticW = addedW });
            case "weights":
                var weights = users.Read(value, weight => weight.Number(1e-6, 1e6), user => user.Weight);
                return ForUsers(Describe(axis, value, weights[0]), (terms, user) => terms with { Weight = weights[user] });
            case "min_rates":
                var ratesBps = users.ReadRatesBps(value);
                return ForUsers(Describe(axis, value, ratesBps[0]), (terms, user) => terms with { MinRateBps = ratesBps[user] });
            default:
                return ReadUsers(axis, value);
        }
    }

    /// <summary>Names, or a count of users from the top of the bench file.</summary>
    private Setting ReadUsers(string axis, YamlValue value)
    {
        var isCount = !value.IsList && value.Text().All(char.IsAsciiDigit);
        var chosen = isCount
            ? [.. Enumerable.Range(0, value.Integer(1, users.Users.Count))]
            : value.List().Select(name => users.IndexOf(name.Text(), name)).ToHashSet();
        var text = isCount
            ? Invariant($"{chosen.Count}")
            : string.Join("+", chosen.Order().Select(user => users.Users[user].Name));
        return ForUsers(
            new SweepValue(axis, text, isCount ? chosen.Count : double.NaN),
            (terms, user) => terms with { TakesPart = chosen.Contains(user) });
    }

    private sealed record Setting(SweepValue Value, Func<SweepPoint, SweepPoint> Set);
}
