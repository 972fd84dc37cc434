using OxyPlot;

namespace Testbed.Reporting.Charts;

/// <summary>The colour-blind-safe colours of Okabe and Ito. Each has a marker of its own, so charts also read in grey.</summary>
internal static class Palette
{
    public const int GreySeries = 7;

    public static readonly OxyColor Ink = OxyColor.Parse("#1C2430");
    public static readonly OxyColor Muted = OxyColor.Parse("#566173");
    public static readonly OxyColor Grid = OxyColor.FromAColor(35, Muted);

    // Their yellow is too pale for a line on white, so grey takes its place.
    private static readonly OxyColor[] Colours =
        [.. "#0072B2 #D55E00 #009E73 #CC79A7 #E69F00 #56B4E9 #000000 #888888".Split(' ').Select(OxyColor.Parse)];

    private static readonly MarkerType[] Markers =
        [MarkerType.Circle, MarkerType.Square, MarkerType.Triangle, MarkerType.Diamond];

    public static OxyColor Colour(int series) => Colours[series % Colours.Length];

    /// <summary>Shifts when the colours come round again, so that 32 series all differ.</summary>
    public static MarkerType Marker(int series) => Markers[(series + (series / Colours.Length)) % Markers.Length];
}
