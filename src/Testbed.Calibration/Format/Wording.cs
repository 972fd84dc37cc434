using System.Globalization;

namespace Testbed.Calibration.Format;

/// <summary>How a calibration's numbers are written for people.</summary>
internal static class Wording
{
    /// <summary>The label of each field that <see cref="RadioCalibration.Estimates"/> lists, in that order.</summary>
    public static IReadOnlyList<string> Labels { get; } =
    [
        "P_idle (mW)",
        "P_sta (mW)",
        "P_dyn (mW)",
        "PA efficiency",
        "P_fixed (mW)",
    ];

    /// <summary>What turns a field's value into the unit of its label.</summary>
    public static double Scale(string field) => field.EndsWith("_w", StringComparison.Ordinal) ? 1e3 : 1;

    /// <summary>
    /// The value to the last digit that its interval leaves meaningful (GUM 7.2.6), in the unit of the field's label.
    /// </summary>
    public static string Of(string field, Estimate? estimate)
    {
        var (value, u95) = (Scale(field) * estimate?.Value ?? 0, Scale(field) * estimate?.U95 ?? 0);
        return estimate is null ? "–"
            : estimate.BelowResolution ? $"< {Round(value + u95, u95)}"
            : u95 == 0 ? Number(value)
            : $"{Round(value, u95)} ± {Round(u95, u95)}";
    }

    public static string Number(double value) => value.ToString("G5", CultureInfo.InvariantCulture);

    public static string Percent(double fraction) => $"{Fixed(100 * fraction, Math.Abs(fraction) < 0.1 ? 2 : 1)} %";

    public static double Dbm(double powerW) => (10 * Math.Log10(powerW)) + 30;

    public static string Of(DrawModel model) => model == DrawModel.Curve ? "curve" : "linear";

    /// <summary>Rounds to the second significant digit of an uncertainty.</summary>
    public static string Round(double value, double uncertainty) =>
        uncertainty > 0 ? Fixed(value, Math.Clamp(1 - (int)Math.Floor(Math.Log10(uncertainty)), 0, 9)) : Number(value);

    /// <summary>Adding zero takes the sign off a negative value that rounds to nothing.</summary>
    private static string Fixed(double value, int decimals) =>
        (Math.Round(value, decimals) + 0.0).ToString($"F{decimals}", CultureInfo.InvariantCulture);
}
