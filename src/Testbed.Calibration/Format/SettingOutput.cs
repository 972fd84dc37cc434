namespace Testbed.Calibration.Format;

/// <summary>What one link really radiates at a setting.</summary>
/// <param name="RelativeU">The random standard uncertainty of <paramref name="RfW"/>, as a fraction of it.</param>
internal sealed record SettingOutput(double SettingW, double RfW, double RelativeU = 0);

/// <summary>How the RF output of each setting is known.</summary>
internal enum OutputSource
{
    /// <summary>It is not: the setting stands in for it.</summary>
    Nominal,

    /// <summary>The access point measured it over the cabled path.</summary>
    Cable,

    /// <summary>From a power meter's table.</summary>
    Table,
}
