using Testbed.Benches;
using Testbed.Benches.Specs;
using Testbed.Files;
using Testbed.Files.Units;
using Testbed.Files.Yaml;

namespace Testbed.Campaigns.Plans;

/// <summary>A bench's users, as a campaign file refers to them.</summary>
internal sealed class UserList(BenchFile bench)
{
    private readonly List<(int User, YamlValue At)> named = [];

    public IReadOnlyList<RadioSpec> Users { get; } = [.. bench.Radios.Where(radio => !radio.IsAp)];

    public int IndexOf(string name, YamlValue at)
    {
        var names = Users.Select(user => user.Name).ToList();
        return names.IndexOf(name) is >= 0 and var index
            ? index
            : throw at.Error($"{bench.Name} has no user named '{name}'. {Spelling.Suggest(name, names)}");
    }

    /// <summary>One value for every user, or a mapping from some users' names to theirs.</summary>
    public double[] Read(YamlValue value, Func<YamlValue, double> read, Func<RadioSpec, double> otherwise)
    {
        if (!value.IsMap)
        {
            return [.. Enumerable.Repeat(read(value), Users.Count)];
        }

        var values = Users.Select(otherwise).ToArray();
        foreach (var (name, entry) in value.Entries())
        {
            var user = IndexOf(name, entry);
            values[user] = read(entry);
            named.Add((user, entry));
        }

        return values;
    }

    public double[] ReadRatesBps(YamlValue value) => Read(value, rate => rate.Quantity(Dimension.Rate, 0, 1e12), _ => 0);

    /// <summary>A rate or a limit for a user that never takes part would be dropped, and the run would seem to keep it.</summary>
    public void RefuseValuesForAbsent(RunPlan plan)
    {
        foreach (var (user, at) in named)
        {
            if (!plan.TakesPart(user))
            {
                throw at.Error("this user takes no part. Add it to 'users', or remove this.");
            }
        }
    }
}
