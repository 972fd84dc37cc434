using Testbed.Hardware.Protocol;

namespace Testbed.Hardware.FrontEnds;

/// <summary>Ends a request with an error reply.</summary>
internal sealed class RefusalException(ErrorCode code, string? detail = null) : Exception(detail)
{
    private const int LongestDetail = 300;

    public ErrorCode Code { get; } = code;

    public string Reply { get; } = ReplyFor(code, detail);

    public static string ReplyFor(ErrorCode code, string? detail = null)
    {
        var reply = $"ERR {(int)code},{code.ToString().ToUpperInvariant()}";
        return detail is null
            ? reply
            : $"{reply},{string.Concat(detail.Take(LongestDetail).Select(c => c is < ' ' or > '~' or '#' ? ' ' : c)).Trim()}";
    }
}
