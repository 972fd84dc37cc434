namespace Testbed.Campaigns.Soundings;

/// <summary>A radio's draw while it was sounded, which tests its calibration at a second load in every round.</summary>
/// <param name="SettingsW">As applied. Empty for the access point.</param>
internal sealed record SoundingDraw(IReadOnlyList<double> SettingsW, double PredictedW, double MeasuredW)
{
    public double Drift => (MeasuredW / PredictedW) - 1;
}
