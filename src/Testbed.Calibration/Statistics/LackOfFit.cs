using MathNet.Numerics.Distributions;

namespace Testbed.Calibration.Statistics;

/// <summary>The F test of whether a model misses its points by more than repeats of a point differ.</summary>
/// <param name="PValue">The chance of so large a miss if the model were right.</param>
/// <param name="RmsError">Over the points' means, as a fraction of each.</param>
internal sealed record LackOfFit(double F, int Dof, int RepeatDof, double PValue, double RmsError, double WorstError)
{
    private const double LargestF = 1e30;

    /// <summary>
    /// Whether the miss is both beyond chance and large enough to matter. A small one needs the stronger evidence.
    /// </summary>
    public bool Rejected => this is { PValue: < 1e-3, WorstError: > 0.02 } or { PValue: < 1e-6, WorstError: > 0.002 };

    /// <summary>Tests an unweighted fit. Returns null without repeats, or without more distinct points than parameters.</summary>
    /// <param name="points">For each distinct point, its repeats: the value measured and the value fitted.</param>
    public static LackOfFit? Test(IEnumerable<IEnumerable<(double Measured, double Fitted)>> points, int parameters)
    {
        var groups = points.Select(repeats => repeats.ToArray()).Where(repeats => repeats.Length > 0).ToArray();
        var means = Array.ConvertAll(groups, repeats => repeats.Average(repeat => repeat.Measured));
        var misses = Array.ConvertAll(groups, repeats => repeats.Average(repeat => repeat.Measured - repeat.Fitted));
        var repeatDof = groups.Sum(repeats => repeats.Length - 1);
        var repeatSquares = groups.Select((repeats, i) =>
            repeats.Sum(repeat => Math.Pow(repeat.Measured - repeat.Fitted - misses[i], 2))).Sum();
        var missSquares = groups.Select((repeats, i) => repeats.Length * misses[i] * misses[i]).Sum();
        return Test(
            missSquares,
            groups.Length - parameters,
            repeatSquares / repeatDof,
            repeatDof,
            misses.Zip(means, (miss, mean) => miss / mean));
    }

    /// <param name="missSquares">The weighted sum of squares by which the points' means miss the model.</param>
    /// <param name="repeatVariance">The variance of unit weight, from repeats.</param>
    public static LackOfFit? Test(
        double missSquares, int dof, double repeatVariance, int repeatDof, IEnumerable<double> relativeErrors)
    {
        if (dof < 1 || repeatDof < 1)
        {
            return null;
        }

        var errors = relativeErrors.Where(double.IsFinite).Select(Math.Abs).DefaultIfEmpty().ToArray();
        var f = missSquares > 0 ? Math.Min(missSquares / dof / repeatVariance, LargestF) : 0;
        var p = Beta.CDF(repeatDof / 2.0, dof / 2.0, repeatDof / (repeatDof + (dof * f)));
        return new LackOfFit(f, dof, repeatDof, p, Math.Sqrt(errors.Average(error => error * error)), errors.Max());
    }
}
