using System.Globalization;
using Testbed.Hardware.Protocol;

namespace Testbed.Hardware.Radios;

/// <summary>A front-end's checked answer.</summary>
internal readonly record struct Reply(StatusFlags Flags, string Text)
{
    public bool IsError => Text.StartsWith("ERR ", StringComparison.Ordinal);

    public ErrorCode? Error =>
        IsError && int.TryParse(Text[4..].Split(',')[0], NumberStyles.None, CultureInfo.InvariantCulture, out var code)
            ? (ErrorCode)code
            : null;
}
