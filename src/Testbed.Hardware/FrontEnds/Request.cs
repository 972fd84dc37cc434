using Testbed.Hardware.Protocol;

namespace Testbed.Hardware.FrontEnds;

/// <summary>A command word and its arguments, in upper case (protocol 1.4).</summary>
internal readonly record struct Request(string Command, string Arguments)
{
    public static Request Parse(string line)
    {
        var text = line.Trim(' ').ToUpperInvariant();
        var space = text.IndexOf(' ');
        return space < 0 ? new Request(text, "") : new Request(text[..space], text[(space + 1)..].TrimStart(' '));
    }

    public static long Integer(string text, long min, long max)
    {
        var value = WireInteger.Parse(text) ?? throw new RefusalException(ErrorCode.Syntax);
        return value >= min && value <= max ? value : throw new RefusalException(ErrorCode.Range);
    }

    public string[] Split(int count) => Arguments.Split(',', StringSplitOptions.TrimEntries) is var items && items.Length == count
        ? items
        : throw new RefusalException(ErrorCode.Syntax);

    public long Integer(long min, long max) => Integer(Arguments, min, max);

    /// <summary>Which of the keywords the one argument is.</summary>
    public int Keyword(params ReadOnlySpan<string> keywords) =>
        keywords.IndexOf(Arguments) is >= 0 and var index ? index : throw new RefusalException(ErrorCode.Syntax);
}
