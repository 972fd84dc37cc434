using System.Globalization;
using Testbed.Benches;
using Testbed.Benches.Specs;
using Testbed.Files;
using Testbed.Simulation.Settings;

namespace Testbed.Simulation.Air;

/// <summary>Reads recorded gains: a measurement made elsewhere, or the links table of a run.</summary>
internal static class Trace
{
    public const int MostBytes = 128 * TextFile.Megabyte;
    public const int MostGains = 20_000_000;

    /// <summary>
    /// Each step's gains for the bench's links, in the order of the steps' numbers. A gain that is not given is 0.
    /// </summary>
    public static List<double[]> Read(string path, BenchFile file, double offset)
    {
        using var csv = new CsvRows(path, MostBytes);

        // A run's frames share the sounding of their round.
        var rounds = csv.Find("round");
        var (stepColumn, userColumn) = (rounds ?? csv.Column("frame"), csv.Column("user"));
        var (linkColumn, gainColumn) = (csv.Column("link"), csv.Column("gain_db"));
        var users = file.Radios.Where(radio => !radio.IsAp).ToList();
        var steps = new SortedDictionary<int, double[]>();
        var seen = new bool[file.Plan.Links];
        while (csv.Next())
        {
            var (step, link) = (csv.Index(stepColumn), csv.Index(linkColumn));
            var gain = csv.Text(gainColumn).Length == 0 ? 0 : offset * Math.Pow(10, csv.Number(gainColumn, -400, 200) / 10);
            if (!steps.TryGetValue(step, out var gains))
            {
                steps[step] = gains = (steps.Count + 1L) * seen.Length <= MostGains
                    ? new double[seen.Length]
                    : throw csv.Error($"this bench can hold {steps.Count} steps of a trace. Shorten it.");
            }

            if (Find(users, csv.Text(userColumn)) is { } user && link < user.Links)
            {
                ref var held = ref gains[user.FirstLink + link];
                if (held != 0 && rounds is null)
                {
                    throw csv.Error($"frame {step} has a gain for link {link} of {user.Name} already. Remove one of the rows.");
                }

                (held, seen[user.FirstLink + link]) = (held == 0 ? gain : held, true);
            }
        }

        if (Array.IndexOf(seen, false) is >= 0 and var missing)
        {
            var user = users.Last(user => user.FirstLink <= missing);
            throw new InputException(
                $"{path} has no row for link {missing - user.FirstLink} of {user.Name} (user {users.IndexOf(user)}). "
                + "Users and links count from 0. Add the rows, or make the bench smaller.");
        }

        return [.. steps.Values];
    }

    // An export puts an apostrophe before a name that a spreadsheet would take for a formula.
    private static RadioSpec? Find(List<RadioSpec> users, string text) =>
        users.Find(user => user.Name == text)
        ?? (text is ['\'', .. var name] ? users.Find(user => user.Name == name)
            : int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var index) ? users.ElementAtOrDefault(index)
            : null);
}
