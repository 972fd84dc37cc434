using System.Text.Json;
using Testbed.Hardware;

namespace Testbed.Campaigns.Frames;

/// <summary>The words for why a frame is invalid or a fault was logged.</summary>
internal static class Causes
{
    public const string NoUsableLink = "no-usable-link";
    public const string RatesUnreachable = "rates-unreachable";
    public const string NothingSent = "nothing-sent";
    public const string Saturated = "saturated";
    public const string Retry = "retry";

    /// <summary>Such as <c>connection-lost</c>.</summary>
    public static string Of(Disturbance? disturbance) =>
        disturbance is { } known ? JsonNamingPolicy.KebabCaseLower.ConvertName(known.ToString()) : Retry;

    /// <summary>Whether the cause lies in the equipment, and not in the channel or the campaign.</summary>
    public static bool IsFault(string? cause) => cause is not (null or NoUsableLink or RatesUnreachable or NothingSent or Saturated);
}
