namespace Testbed.Scheduling.Tests.Support;

/// <summary>
/// The optimum by brute force, sharing no code with the solvers. For each user it tries every set of links, every level and
/// every segment of the curve, and it bisects on the efficiency.
/// </summary>
internal static class Exhaustive
{
    /// <summary>The highest efficiency when only the given draws count, or null if a minimum rate is out of reach.</summary>
    public static double? BestEe(Problem problem, bool users = true, bool ap = true)
    {
        var pieces = problem.Users.Select(user => Pieces(problem, user).ToArray()).ToArray();
        if (pieces.Any(list => list.Length == 0))
        {
            return null;
        }

        var fixedW = (users ? problem.Users.Sum(user => user.IdleW) : 0) + (ap ? problem.Ap.StaticW : 0);
        var (low, high) = (1e-30, 1e30);
        for (var i = 0; i < 50; i++)
        {
            var ee = Math.Sqrt(low * high);
            var surplus = pieces.Sum(list => list.Max(piece => piece.Surplus(ee, users, ap))) - (ee * fixedW);
            (low, high) = surplus > 0 ? (ee, high) : (low, ee);
        }

        return low == 1e-30 ? 0 : low;
    }

    public static double MostRateBps(Problem problem, User user) =>
        Pieces(problem, user with { MinRateBps = 0 }).Max(piece => piece.RateBps(piece.MostW));

    private static IEnumerable<Piece> Pieces(Problem problem, User user)
    {
        IEnumerable<On[]> sets = [[]];
        foreach (var link in user.Links.Where(link => link.Gain > 0))
        {
            var floorW = problem.SnrGap * (link.NoiseW ?? problem.NoiseW) / link.Gain;
            var (rfW, supplyW) = (link.Levels?.RfW.ToArray(), link.Levels?.SupplyW.ToArray());
            var ways = rfW?.Select((w, i) => new On(floorW, w, w, supplyW!.Length > 0 ? supplyW[i] : null)).ToArray()
                ?? [new On(floorW, link.MinPowerW, link.MaxPowerW, null)];
            sets = [.. sets.SelectMany(set => ways.Select(way => set.Append(way).ToArray()).Append(set))];
        }

        var knots = user.PaCurve?.RfW.ToArray() ?? [0, 1e6];
        var draws = user.PaCurve?.SupplyW.ToArray() ?? [0, 1e6 / user.PaEfficiency!.Value];
        return
            from set in sets
            from i in Enumerable.Range(0, knots.Length - 1)
            let piece = new Piece(problem, user, set, knots[i], knots[i + 1], draws[i], draws[i + 1])
            where piece.IsFeasible
            select piece;
    }

    private sealed record On(double FloorW, double MinW, double MaxW, double? SupplyW);

    /// <summary>A fixed set of links on one segment: a concave problem in the total RF power of the unmeasured links.</summary>
    private sealed class Piece
    {
        private readonly Problem problem;
        private readonly User user;
        private readonly On[] links;
        private readonly double leastW;
        private readonly double slope;
        private readonly double offsetW;

        public Piece(Problem problem, User user, On[] links, double fromW, double toW, double fromDrawW, double toDrawW)
        {
            (this.problem, this.user, this.links) = (problem, user, links);
            slope = (toDrawW - fromDrawW) / (toW - fromW);
            offsetW = fromDrawW - (slope * fromW) + links.Sum(link => link.SupplyW ?? 0) + (links.Length > 0 ? user.StaticW : 0);
            leastW = Math.Max(fromW, links.Where(link => link.SupplyW is null).Sum(link => link.MinW));
            MostW = Math.Min(toW, links.Where(link => link.SupplyW is null).Sum(link => link.MaxW));
            IsFeasible = leastW <= MostW && RateBps(MostW) >= user.MinRateBps;
            if (IsFeasible && RateBps(leastW) < user.MinRateBps)
            {
                var enoughW = MostW;
                for (var i = 0; i < 70; i++)
                {
                    var middleW = (leastW + enoughW) / 2;
                    (leastW, enoughW) = RateBps(middleW) < user.MinRateBps ? (middleW, enoughW) : (leastW, middleW);
                }
            }
        }

        public bool IsFeasible { get; }

        public double MostW { get; }

        public double Surplus(double ee, bool users, bool ap)
        {
            var surfaceW = users && slope > 0 ? user.Weight * problem.BandwidthHz / (Math.Log(2) * ee * slope) : double.MaxValue;
            var totalW = Math.Clamp(links.Where(link => link.SupplyW is null).Sum(link => Power(link, surfaceW)), leastW, MostW);
            var drawW = (users ? offsetW + (slope * totalW) + (links.Length * user.DynamicW) : 0)
                + (ap ? links.Length * problem.Ap.DynamicW : 0);
            return (user.Weight * RateBps(totalW)) - (ee * drawW);
        }

        /// <summary>Pours a total onto the links, from one edge of a link's range to the next.</summary>
        public double RateBps(double totalW)
        {
            var powersW = links.Select(link => link.MinW).ToArray();
            var leftW = totalW - links.Where(link => link.SupplyW is null).Sum(link => link.MinW);
            for (var round = 0; round < 4 * links.Length && leftW > 0; round++)
            {
                var open = Enumerable.Range(0, links.Length).Where(i => powersW[i] < links[i].MaxW).ToArray();
                if (open.Length == 0)
                {
                    break;
                }

                var lowest = open.MinBy(i => links[i].FloorW + powersW[i]);
                double Above(int i) => links[i].FloorW - links[lowest].FloorW + (powersW[i] - powersW[lowest]);
                var filling = open.Where(i => Above(i) <= 1e-14).ToArray();
                var riseW = filling.Select(i => links[i].MaxW - powersW[i])
                    .Concat(open.Except(filling).Select(Above)).Append(leftW / filling.Length).Min();
                Array.ForEach(filling, i => powersW[i] += riseW);
                leftW -= riseW * filling.Length;
            }

            return links.Select((link, i) => problem.BandwidthHz * Log2OnePlus(powersW[i] / link.FloorW)).Sum();
        }

        private static double Power(On link, double surfaceW) => Math.Clamp(surfaceW - link.FloorW, link.MinW, link.MaxW);

        private static double Log2OnePlus(double x) => 1 + x == 1 ? x / Math.Log(2) : Math.Log2(1 + x) * x / (1 + x - 1);
    }
}
