namespace Testbed.TestSupport;

/// <summary>Seeded damage to a good input, for fuzzing a parser.</summary>
public static class Mutations
{
    private static readonly string[] Splinters =
    [
        "\n", " ", "\t", ":", ": ", "- ", ",", ";", ".", "-", "#", "@", "\"", "'", "[", "]", "{", "}", "&a ", "*a", "<<: ", "!",
            "|", "%", "\\", "?",
        "0", "9", "99999999999999999999", "1e999", "1e-999", "NaN", "null", "0x", "\u2212", "\u00A0", "\uFFFD", "\u001B",
    ];

    /// <summary>TESTBED_FUZZ_FACTOR multiplies the count, for a longer run.</summary>
    public static IEnumerable<string> Of(string text, int count, int seed = 1)
    {
        var random = new Random(seed);
        var factor = int.TryParse(Environment.GetEnvironmentVariable("TESTBED_FUZZ_FACTOR"), out var given) ? given : 1;
        for (var i = 0; i < count * factor; i++)
        {
            var result = text;
            for (var edits = random.Next(1, 4); edits > 0 && result.Length > 0; edits--)
            {
                var at = random.Next(result.Length);
                var length = Math.Min(random.Next(1, random.Next(2) == 0 ? 3 : 40), result.Length - at);
                result = random.Next(4) switch
                {
                    0 => result.Remove(at, length),
                    1 => result.Insert(random.Next(result.Length), result.Substring(at, length)),
                    2 => result.Remove(at, 1).Insert(at, Splinters[random.Next(Splinters.Length)]),
                    _ => result.Insert(at, Splinters[random.Next(Splinters.Length)]),
                };
            }

            yield return result;
        }
    }
}
