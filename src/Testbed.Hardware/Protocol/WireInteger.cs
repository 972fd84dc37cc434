using System.Globalization;

namespace Testbed.Hardware.Protocol;

/// <summary>Integers as the wire carries them (protocol 1.5).</summary>
internal static class WireInteger
{
    public static long? Parse(ReadOnlySpan<char> text)
    {
        var digits = text is ['+' or '-', ..] ? text[1..] : text;
        return digits.Length is >= 1 and <= 11 && !digits.ContainsAnyExceptInRange('0', '9')
            ? long.Parse(text, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture)
            : null;
    }

    public static string Format(long value) => value.ToString(CultureInfo.InvariantCulture);
}
