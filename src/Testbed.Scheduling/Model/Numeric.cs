namespace Testbed.Scheduling.Model;

/// <summary>Arithmetic that all solvers share.</summary>
internal static class Numeric
{
    /// <summary>How far rounding may carry a sum past a cap or short of a minimum rate: 0.1 + 0.2 fits a cap of 0.3.</summary>
    public const double Slack = 1e-12;

    /// <summary>ln(1 + snr). <see cref="double.LogP1"/> only adds 1 first, which loses a weak link's rate.</summary>
    public static double Nats(double snr) =>
        snr > 1e-3 ? Math.Log(1 + snr) : snr * (1 - (snr * (0.5 - (snr * ((1.0 / 3) - (snr * (0.25 - (snr * 0.2))))))));

    /// <summary>The last index whose value is at most <paramref name="x"/>, or 0 if there is none.</summary>
    public static int Floor(ReadOnlySpan<double> rising, double x)
    {
        var index = 0;
        for (var length = rising.Length; length > 1; length -= length / 2)
        {
            // A mask in place of a branch, which would be mispredicted half the time.
            index += (length / 2) & -(rising[index + (length / 2)] <= x ? 1 : 0);
        }

        return index;
    }

    /// <summary>The piecewise linear function through the points, with its end segments extended.</summary>
    public static double Interpolate(ReadOnlySpan<double> xs, ReadOnlySpan<double> ys, double x)
    {
        var i = Floor(xs, x);
        if (xs[i] == x)
        {
            return ys[i];
        }

        i = Math.Min(i, xs.Length - 2);
        return ys[i] + ((ys[i + 1] - ys[i]) * ((x - xs[i]) / (xs[i + 1] - xs[i])));
    }

    /// <summary>Makes a scratch array long enough, without keeping its contents.</summary>
    public static void Reserve<T>(ref T[] array, int length)
    {
        if (array.Length < length)
        {
            array = new T[length];
        }
    }
}
