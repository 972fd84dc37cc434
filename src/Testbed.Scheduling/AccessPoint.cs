namespace Testbed.Scheduling;

/// <summary>The draw of the receiver that all users send to.</summary>
/// <param name="StaticW">Its whole draw with no link on.</param>
/// <param name="DynamicW">What each active link adds.</param>
public readonly record struct AccessPoint(double StaticW, double DynamicW);
