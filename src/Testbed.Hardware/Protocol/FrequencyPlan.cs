namespace Testbed.Hardware.Protocol;

/// <summary>Evenly spaced links (protocol 4.7).</summary>
internal sealed record FrequencyPlan(long FirstHz, long SpacingHz, long BandwidthHz, int Links)
{
    public long LastHz => CentreHz(Links - 1);

    public long CentreHz(int link) => FirstHz + (link * SpacingHz);

    public FrequencyPlan Slice(int firstLink, int links) => this with { FirstHz = CentreHz(firstLink), Links = links };

    public override string ToString() => FormattableString.Invariant($"{FirstHz},{SpacingHz},{BandwidthHz},{Links}");
}
