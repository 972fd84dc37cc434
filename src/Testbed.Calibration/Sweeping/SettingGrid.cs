using Testbed.Hardware.Protocol;

namespace Testbed.Calibration.Sweeping;

/// <summary>Chooses which of a radio's levels to calibrate.</summary>
internal static class SettingGrid
{
    private const int MostToTakeAll = 48;

    /// <summary>
    /// All of a few levels. Of many, both ends and round numbers of dBm, closest near the top, where the draw is.
    /// </summary>
    public static double[] Of(IReadOnlyList<double> levelsW)
    {
        if (levelsW.Count <= MostToTakeAll)
        {
            return [.. levelsW];
        }

        var levels = levelsW.Select(levelW => Level.Nearest(levelW).CentiDbm).ToArray();
        var (lowest, top) = (levels[0], levels[^1]);
        int Step(int centiDbm) => top - lowest <= 2000 ? 50 : top - centiDbm <= 3000 ? 100 : top - centiDbm <= 8000 ? 250 : 1000;
        return
        [
            .. Enumerable.Range(lowest, top - lowest + 1)
                .Where(centiDbm => centiDbm == lowest || centiDbm == top || centiDbm % Step(centiDbm) == 0)
                .Select(centiDbm => Array.FindLastIndex(levels, level => level <= centiDbm))
                .Distinct()
                .Select(index => levelsW[index]),
        ];
    }
}
