using Testbed.Scheduling.Model;
using static System.FormattableString;

namespace Testbed.Scheduling.Solvers;

/// <summary>A link with no circuit power to pay for, whose efficiency keeps rising as its power falls to nothing.</summary>
/// <param name="NatW">The draw per weighted nat that it tends to.</param>
internal readonly record struct VanishingPower(int User, int Link, double NatW)
{
    /// <summary>The most efficient such link, if the problem has any.</summary>
    public static VanishingPower? Find(LinkTable table, Objective objective)
    {
        if (!objective.CountsUsers || objective.FixedW(table) > 0 || Array.Exists(table.Users, user => user.MinNats > 0))
        {
            return null;
        }

        VanishingPower? best = null;
        for (var k = 0; k < table.Users.Length; k++)
        {
            ref readonly var user = ref table.Users[k];
            var slope = user.Curve is { } curve ? curve.Draws[1] / curve.Knots[1] : user.LoadPerRf;
            var isFree = user.Weight > 0 && slope > 0 && objective.WakeW(user) + objective.LinkW(table, user) == 0;
            for (var i = user.Start; isFree && i < user.End; i++)
            {
                var natW = table.FloorW[i] * slope / user.Weight;
                if (table.MinW[i] == 0 && table.MaxW[i] > 0 && !(natW >= best?.NatW))
                {
                    best = new VanishingPower(k, i, natW);
                }
            }
        }

        return best;
    }

    /// <summary>A power small enough to come within a millionth of the limit.</summary>
    public double PowerW(LinkTable table) =>
        Math.Min(Math.Min(1e-6 * table.FloorW[Link], table.MaxW[Link]), table.Users[User].Curve?.Knots[1] ?? double.MaxValue);

    public string Describe(Problem problem, Objective objective) =>
        Invariant($"There is no best schedule: the efficiency only approaches {problem.Table.BpsPerNat / NatW:G6} bit/J ")
        + $"as the power of {problem.Users[User].Name} falls to 0, because no circuit power is counted. Its p_sta_w and p_dyn_w"
        + (objective.CountsAp ? ", ap.p_sta_w, ap.p_dyn_w" : "")
        + " and every p_idle_w are zero. Give one of them a value, or give its links a p_min_w.";
}
