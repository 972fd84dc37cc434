namespace Testbed.Scheduling.Study;

/// <summary>The data of the paper's three figures.</summary>
internal sealed record StudyResult(int Drops, long Seed, StudySweep EeBitPerJ, StudySweep RateBps, StudySweep Users);

/// <summary>One figure: for each setting of what is swept, a mean for each series.</summary>
internal sealed record StudySweep(
    string SettingName, IReadOnlyList<double> Settings, IReadOnlyList<string> Series, SampleMean[][] Rows)
{
    public IEnumerable<(double Setting, SampleMean Mean)> Of(string series) =>
        Settings.Zip(Rows, (setting, row) => (setting, row[Series.Index().First(each => each.Item == series).Index]));
}

/// <summary>The mean of a quantity over drops, kept as sums so that batches can be added.</summary>
internal readonly record struct SampleMean(int Count, double Sum, double SumOfSquares)
{
    public double Value => Sum / Count;

    /// <summary>Half the width of its 95 % confidence interval. One drop gives none.</summary>
    public double? U95 =>
        Count < 2 ? null : StudentT(Count - 1) * Math.Sqrt(Math.Max(0, SumOfSquares - (Sum * Value)) / (Count - 1) / Count);

    public SampleMean Add(double sample) => Add(new SampleMean(1, sample, sample * sample));

    public SampleMean Add(SampleMean other) => new(Count + other.Count, Sum + other.Sum, SumOfSquares + other.SumOfSquares);

    /// <summary>The 97.5 % quantile, within 1 %: Fisher's series in 1 / dof, which is too slow for a single degree.</summary>
    private static double StudentT(int dof) =>
        dof == 1 ? 12.706 : 1.96 + ((2.3723 + ((2.8225 + ((2.5558 + (1.5895 / dof)) / dof)) / dof)) / dof);
}
