namespace Testbed.Scheduling.Model;

/// <summary>A problem as flat arrays. Each user's links are padded with dead ones to a whole number of vectors.</summary>
internal sealed class LinkTable
{
    public const int Padding = 8;

    /// <summary>The floor of a link that carries nothing. It is finite, so that no lane of a vector turns into NaN.</summary>
    private const double DeadFloorW = 1e200;

    public LinkTable(Problem problem)
    {
        (Ap, BpsPerNat) = (problem.Ap, problem.BandwidthHz / Math.Log(2));
        Users = new UserTerms[problem.Users.Count];
        for (var k = 0; k < Users.Length; k++)
        {
            var user = problem.Users[k];
            Users[k] = new UserTerms(
                Length, user.Links.Count, user.Weight, 1 / (user.PaEfficiency ?? 1), user.StaticW, user.DynamicW, user.IdleW,
                user.MinRateBps / BpsPerNat, user.PaCurve);
            Length += (user.Links.Count + Padding - 1) / Padding * Padding;
            (IdleW, MostLinks) = (IdleW + user.IdleW, Math.Max(MostLinks, user.Links.Count));
            IsCoupled |= user.PaCurve is not null || user.MinRateBps > 0;
        }

        (FloorW, MinW, MaxW) = (new double[Length], new double[Length], new double[Length]);
        LowestFloorW = new double[Users.Length];
        Array.Fill(FloorW, DeadFloorW);
        Array.Fill(LowestFloorW, DeadFloorW);
        for (var k = 0; k < Users.Length; k++)
        {
            var links = problem.Users[k].Links;
            for (var i = 0; i < links.Count; i++)
            {
                var (link, at) = (links[i], Users[k].Start + i);
                FloorW[at] = Math.Min(problem.SnrGap * (link.NoiseW ?? problem.NoiseW) / Math.Abs(link.Gain), DeadFloorW);
                if (FloorW[at] < DeadFloorW && link.MinPowerW <= Users[k].CapW)
                {
                    (MinW[at], MaxW[at]) = (link.MinPowerW, link.MaxPowerW);
                    LowestFloorW[k] = double.MinNative(LowestFloorW[k], FloorW[at]);
                    HasMinimums |= link.MinPowerW > 0;
                }

                if (link.Levels is not null)
                {
                    (Levels ??= new PowerLevels?[Length])[at] = link.Levels;
                }
            }
        }
    }

    public AccessPoint Ap { get; }

    public double BpsPerNat { get; }

    /// <summary>The idle draw of all users.</summary>
    public double IdleW { get; }

    public UserTerms[] Users { get; }

    public int Length { get; }

    /// <summary>The most links that one user has.</summary>
    public int MostLinks { get; }

    /// <summary>The power at which each link's SNR, less the gap, is 1: the floor that water-filling pours onto.</summary>
    public double[] FloorW { get; }

    /// <summary>The floor of each user's strongest link.</summary>
    public double[] LowestFloorW { get; }

    public double[] MinW { get; }

    /// <summary>Each link's highest power, or 0 if it can never be on.</summary>
    public double[] MaxW { get; }

    /// <summary>Null if no link has levels.</summary>
    public PowerLevels?[]? Levels { get; }

    public bool HasMinimums { get; }

    /// <summary>Whether a shared amplifier or a minimum rate ties some user's links together.</summary>
    public bool IsCoupled { get; }

    public int Rungs(int link) => Levels?[link] is { } levels ? levels.Ladder?.Count ?? levels.RfW.Length : 1;

    /// <summary>
    /// The setting, among the rungs given, with the most <paramref name="waterW"/> × nats − load.
    /// No water gives the lightest load, and infinite water the highest rate.
    /// </summary>
    public Setting Best(int link, double loadPerRf, double waterW, int lowest = 1, int highest = int.MaxValue)
    {
        var (floorW, levels) = (FloorW[link], Levels?[link]);
        if (levels?.Ladder is { } ladder)
        {
            return ladder.Best(floorW, waterW, lowest, highest);
        }

        var surfaceW = waterW / loadPerRf;
        var (powerW, rung) = (double.MinNative(double.MaxNative(surfaceW - floorW, MinW[link]), MaxW[link]), 1);
        if (levels is not null)
        {
            var allowed = levels.RfW[(lowest - 1)..Math.Min(highest, levels.RfW.Length)];
            var i = Numeric.Floor(allowed, powerW);
            i += i + 1 < allowed.Length && StepPays(floorW + allowed[i], allowed[i + 1] - allowed[i], surfaceW) ? 1 : 0;
            (powerW, rung) = (allowed[i], lowest + i);
        }

        return new Setting(powerW, powerW * loadPerRf, Numeric.Nats(powerW / floorW), rung);
    }

    public Usage Measure(int user, ReadOnlySpan<double> powersW)
    {
        ref readonly var terms = ref Users[user];
        var (nats, loadW, links) = (0.0, 0.0, 0);
        for (var i = terms.Start; i < terms.End; i++)
        {
            if (powersW[i] > 0)
            {
                nats += FloorW[i] < DeadFloorW ? Numeric.Nats(powersW[i] / FloorW[i]) : 0;
                loadW += Levels?[i] is { Ladder: not null } levels ? levels.SupplyAt(powersW[i]) : powersW[i] * terms.LoadPerRf;
                links++;
            }
        }

        return new Usage(nats, terms.Curve?.SupplyAt(loadW) ?? loadW, links);
    }

    /// <summary>
    /// A step pays if the surface is above the logarithmic mean of its ends. That lies between their geometric and
    /// arithmetic means, which nearly always settle it without a logarithm.
    /// </summary>
    private static bool StepPays(double fromW, double stepW, double surfaceW) =>
        surfaceW >= fromW + (stepW / 2)
        || (surfaceW * surfaceW > fromW * (fromW + stepW) && surfaceW * Numeric.Nats(stepW / fromW) > stepW);
}
