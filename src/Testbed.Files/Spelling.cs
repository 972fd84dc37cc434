namespace Testbed.Files;

/// <summary>Suggests what a misspelt word was meant to be.</summary>
internal static class Spelling
{
    /// <summary>"Did you mean ...?" when one choice is near, and otherwise all the choices.</summary>
    public static string Suggest(string word, IReadOnlyCollection<string> choices)
    {
        var lower = word.ToLowerInvariant();
        var nearest = word.Length > 100 ? null : choices.MinBy(choice => Distance(lower, choice));
        return nearest is not null && Distance(lower, nearest) <= Math.Max(1, Math.Min(3, word.Length / 2))
            ? $"Did you mean '{nearest}'?"
            : $"Use one of: {string.Join(", ", choices)}.";
    }

    private static int Distance(string a, string b)
    {
        var row = Enumerable.Range(0, b.Length + 1).ToArray();
        for (var i = 0; i < a.Length; i++)
        {
            var diagonal = row[0]++;
            for (var j = 0; j < b.Length; j++)
            {
                var best = Math.Min(Math.Min(row[j], row[j + 1]) + 1, diagonal + (a[i] == b[j] ? 0 : 1));
                (diagonal, row[j + 1]) = (row[j + 1], best);
            }
        }

        return row[^1];
    }
}
