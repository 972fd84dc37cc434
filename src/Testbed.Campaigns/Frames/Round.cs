namespace Testbed.Campaigns.Frames;

/// <summary>One noise measurement and one sounding, for every link of the bench.</summary>
/// <param name="Gains">Received over radiated power. 0 where a link is unusable, and NaN where it was not sounded.</param>
/// <param name="NoiseW">In the link's bandwidth.</param>
internal sealed record Round(int Number, double TimeS, IReadOnlyList<double> Gains, IReadOnlyList<double> NoiseW);
