using System.Globalization;
using System.Text;

namespace Testbed.Hardware.Protocol;

/// <summary>A power as the wire carries it: a whole number of hundredths of a dBm (protocol 1.5).</summary>
internal readonly record struct Level(int CentiDbm)
{
    private const int Largest = 99999;

    public double Watts => Math.Pow(10, (CentiDbm / 1000.0) - 3);

    public static Level Nearest(double watts) => new((int)Math.Round(Exact(watts)));

    /// <summary>The highest level that is not above the power. The slack lets a level's own watts come back as itself.</summary>
    public static Level AtMost(double watts) => new((int)Math.Floor(Exact(watts) + 1e-6));

    public static bool TryParse(ReadOnlySpan<char> text, out Level level)
    {
        var digits = text is ['+' or '-', ..] ? text[1..] : text;
        var point = digits.IndexOf('.');
        var whole = point < 0 ? digits : digits[..point];
        var part = point < 0 ? "0" : digits[(point + 1)..];
        if (whole.Length is < 1 or > 3 || part.Length is < 1 or > 2
            || whole.ContainsAnyExceptInRange('0', '9') || part.ContainsAnyExceptInRange('0', '9'))
        {
            level = default;
            return false;
        }

        var size = (Digits(whole) * 100) + (Digits(part) * (part.Length == 1 ? 10 : 1));
        level = new Level(text[0] == '-' ? -size : size);
        return true;
    }

    /// <summary>A list as <c>TX:POW</c> takes it, with null for a link that is off.</summary>
    public static string Join(ReadOnlySpan<Level?> levels)
    {
        var text = new StringBuilder(8 * levels.Length);
        foreach (var level in levels)
        {
            _ = level is { } on ? on.AppendTo(text).Append(',') : text.Append("OFF,");
        }

        return text.ToString(0, Math.Max(0, text.Length - 1));
    }

    /// <summary>Reads what <see cref="Join"/> writes. Returns null unless it is a list of <paramref name="count"/>.</summary>
    public static Level?[]? Split(ReadOnlySpan<char> text, int count)
    {
        if (text.Count(',') + 1 != count)
        {
            return null;
        }

        var levels = new Level?[count];
        var link = 0;
        foreach (var range in text.Split(','))
        {
            var item = text[range].Trim(' ');
            if (TryParse(item, out var level))
            {
                levels[link] = level;
            }
            else if (!item.Equals("OFF", StringComparison.OrdinalIgnoreCase))
            {
                return null;
            }

            link++;
        }

        return levels;
    }

    public StringBuilder AppendTo(StringBuilder text)
    {
        var (whole, part) = Math.DivRem(Math.Abs(CentiDbm), 100);
        return text.Append(CentiDbm < 0 ? "-" : "").Append(whole).Append('.')
            .Append((char)('0' + (part / 10))).Append((char)('0' + (part % 10)));
    }

    public override string ToString() => AppendTo(new StringBuilder()).ToString();

    private static int Digits(ReadOnlySpan<char> digits) => int.Parse(digits, NumberStyles.None, CultureInfo.InvariantCulture);

    private static double Exact(double watts) => double.IsNaN(watts) || watts < 0
        ? throw new ArgumentOutOfRangeException(nameof(watts), watts, "A power must be a number, and not negative.")
        : Math.Clamp(1000 * (Math.Log10(watts) + 3), -Largest, Largest);
}
