namespace Testbed.Hardware.Protocol;

/// <summary>What a front-end can do (protocol 4.2).</summary>
internal sealed record Capabilities
{
    public const int Version = 1;
    public const int MostLinks = 2000;

    public required int LineBytes { get; init; }

    public required int TxLinks { get; init; }

    public required int RxLinks { get; init; }

    public required long MinHz { get; init; }

    public required long MaxHz { get; init; }

    public Level MinLevel { get; init; }

    public Level MaxLevel { get; init; }

    public int StepCentiDb { get; init; } = 1;

    /// <summary>The cap on a shared amplifier's total. Null where each link has an amplifier of its own.</summary>
    public Level? SharedTotal { get; init; }

    public bool RelativeScale { get; init; }

    public int BusyMs { get; init; }

    public bool HasI2c { get; init; }

    public bool HasCable { get; init; }

    public int SearchHz { get; init; }

    public bool HasIq { get; init; }

    public static int ShortestLine(int txLinks, int rxLinks) => Math.Max(80, 24 + Math.Max(8 * txLinks, rxLinks));

    /// <exception cref="FormatException">The text breaks the protocol, or is of another version.</exception>
    public static Capabilities Parse(string text)
    {
        var pairs = new Dictionary<string, string>();
        foreach (var item in text.Split(','))
        {
            if (item.Split('=') is not [var key, var value] || !pairs.TryAdd(key, value))
            {
                throw new FormatException($"'{item}' is not a new key=value");
            }
        }

        long Integer(string key, long min, long max, long? otherwise = null) =>
            (pairs.TryGetValue(key, out var value) ? WireInteger.Parse(value) : otherwise) is { } number
                && number >= min && number <= max
                ? number
                : throw new FormatException($"{key} must be an integer from {min} to {max}");

        Level Power(string key) =>
            Level.TryParse(pairs.GetValueOrDefault(key), out var level)
                ? level
                : throw new FormatException($"{key} must be a level");

        bool IsSecond(string key, string first, string second) =>
            pairs.GetValueOrDefault(key, first) is var value && (value == first || value == second)
                ? value == second
                : throw new FormatException($"{key} must be {first} or {second}");

        if (Integer("protocol", 1, int.MaxValue) is not Version and var version)
        {
            throw new FormatException($"it speaks protocol {version}, and this Testbed only {Version}. Update Testbed");
        }

        var (tx, rx) = ((int)Integer("tx", 0, MostLinks), (int)Integer("rx", 0, MostLinks));
        var result = new Capabilities
        {
            LineBytes = (int)Integer("line", ShortestLine(tx, rx), int.MaxValue),
            TxLinks = tx,
            RxLinks = rx,
            MinHz = Integer("fmin", 0, long.MaxValue),
            MaxHz = Integer("fmax", 0, long.MaxValue),
            MinLevel = tx > 0 ? Power("pmin") : default,
            MaxLevel = tx > 0 ? Power("pmax") : default,
            StepCentiDb = tx > 0 ? Power("pstep").CentiDbm : 1,
            SharedTotal = IsSecond("amp", "link", "shared") ? Power("ptotal") : null,
            RelativeScale = IsSecond("scale", "dbm", "relative"),
            BusyMs = (int)Integer("busy", 0, 600_000, 0),
            HasI2c = IsSecond("i2c", "0", "1"),
            HasCable = IsSecond("cable", "0", "1"),
            SearchHz = (int)Integer("search", 0, int.MaxValue, 0),
            HasIq = IsSecond("iq", "0", "1"),
        };
        var span = result.MaxLevel.CentiDbm - result.MinLevel.CentiDbm;
        return span >= 0 && result.StepCentiDb > 0 && span % result.StepCentiDb == 0
            ? result
            : throw new FormatException("pmax must be a whole number of psteps above pmin");
    }

    /// <summary>The highest level that the front-end has at or under one of at least <see cref="MinLevel"/>.</summary>
    public Level RoundDown(Level level)
    {
        var capped = Math.Min(level.CentiDbm, MaxLevel.CentiDbm);
        return new Level(capped - ((capped - MinLevel.CentiDbm) % StepCentiDb));
    }

    public override string ToString()
    {
        string?[] items =
        [
            $"protocol={Version},line={LineBytes},tx={TxLinks},rx={RxLinks},fmin={MinHz},fmax={MaxHz}",
            TxLinks > 0 ? $"pmin={MinLevel},pmax={MaxLevel},pstep={new Level(StepCentiDb)}" : null,
            SharedTotal is { } total ? $"amp=shared,ptotal={total}" : null,
            RelativeScale ? "scale=relative" : null,
            BusyMs > 0 ? $"busy={BusyMs}" : null,
            HasI2c ? "i2c=1" : null,
            HasCable ? "cable=1" : null,
            SearchHz > 0 ? $"search={SearchHz}" : null,
            HasIq ? "iq=1" : null,
        ];
        return string.Join(',', items.OfType<string>());
    }
}
