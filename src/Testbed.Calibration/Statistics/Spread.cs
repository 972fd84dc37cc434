namespace Testbed.Calibration.Statistics;

/// <summary>The distribution of a sum of independent errors, kept as its second and fourth cumulants, which simply add.</summary>
internal readonly record struct Spread(double Variance, double FourthCumulant)
{
    public double StandardDeviation => Math.Sqrt(Variance);

    /// <summary>
    /// The half-width of the 95 % interval. Its factor falls from a normal's 1.96 to a rectangle's 1.65 with the kurtosis.
    /// </summary>
    public double U95
    {
        get
        {
            var kurtosis = Variance > 0 ? FourthCumulant / Variance / Variance : 0;
            return StandardDeviation * (1.96 + (0.1 * kurtosis) + (0.1085 * kurtosis * kurtosis * kurtosis));
        }
    }

    public static Spread Normal(double standardDeviation) => new(standardDeviation * standardDeviation, 0);

    public static Spread Rectangular(double limit) => new Spread(1 / 3.0, -2 / 15.0) * limit;

    public static Spread operator +(Spread a, Spread b) => new(a.Variance + b.Variance, a.FourthCumulant + b.FourthCumulant);

    public static Spread operator *(Spread spread, double factor) =>
        new(spread.Variance * factor * factor, spread.FourthCumulant * factor * factor * factor * factor);
}
