using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Testbed.Scheduling.Model;

namespace Testbed.Scheduling.Solvers;

/// <summary>
/// Dinkelbach's method for the paper's own problem, eight links at a time. A water-filled link carries
/// ln(surface) − ln(floor), so each link's logarithm is taken once and a step needs only one more. A nat's value only falls
/// from step to step, so a user that drops out stays out, and one that is hopeless at the start costs no logarithm.
/// </summary>
internal sealed class VectorWaterFilling
{
    /// <summary>Under this rate per link, a difference of logarithms has too few digits left.</summary>
    private const double FaintNats = 1e-2;

    private const int MostSteps = 40;

    private double[] logFloors = [];
    private double[] mostNats = [];
    private Candidate[] candidates = [];

    public static bool Fits(LinkTable table, Objective objective) =>
        objective.CountsUsers && table is { IsCoupled: false, HasMinimums: false, Levels: null };

    /// <summary>
    /// Fills in an empty schedule, or returns false for a problem so faint or degenerate that it needs more care.
    /// </summary>
    public bool TrySolve(LinkTable table, Objective objective, Schedule schedule)
    {
        Numeric.Reserve(ref logFloors, table.Length);
        Numeric.Reserve(ref mostNats, table.Length);
        Numeric.Reserve(ref candidates, table.Users.Length);
        var fixedW = objective.FixedW(table);
        var count = Survey(table, objective, fixedW);
        if (count == 0)
        {
            return false;
        }

        var powersW = schedule.Powers;
        var usages = schedule.Usages;
        var natW = Start(table, fixedW, powersW);
        for (var step = 0; step < MostSteps && natW is > 0 and < double.PositiveInfinity; step++)
        {
            // The nudge keeps the best user in when, with no fixed draw, its surplus at the optimum is exactly 0.
            var triedW = natW * (1 + 1e-12);
            var (logTried, nats, drawW, kept, isFaint) = (Math.Log(triedW), 0.0, fixedW, 0, false);
            for (var i = 0; i < count; i++)
            {
                ref var user = ref candidates[i];
                if (!user.HasLogs && user.IsHopeless(triedW))
                {
                    continue;
                }

                var usage = Fill(table, ref user, triedW, logTried, powersW);
                var ownW = user.WakeW + (usage.Links * user.LinkW) + usage.AmplifierW;
                if (triedW * user.Weight * usage.Nats > ownW)
                {
                    (nats, drawW) = (nats + (user.Weight * usage.Nats), drawW + ownW);
                    isFaint |= usage.Nats < FaintNats * usage.Links;
                    usages[user.Index] = usage;
                    candidates[kept++] = user;
                }
                else
                {
                    usages[user.Index] = default;
                    table.Users[user.Index].Of(powersW).Clear();
                }
            }

            (count, natW) = (kept, drawW / nats);
            if (natW >= triedW * (1 - 1e-11))
            {
                schedule.Total();
                schedule.IsSparse = natW <= triedW && !isFaint;
                return schedule.IsSparse;
            }
        }

        return false;
    }

    /// <summary>
    /// Lists the users that could send, the strongest first. Returns 0 if one of them has no circuit power to pay.
    /// </summary>
    private int Survey(LinkTable table, Objective objective, double fixedW)
    {
        var (count, strongest) = (0, 0);
        for (var k = 0; k < table.Users.Length; k++)
        {
            ref readonly var user = ref table.Users[k];
            ref var next = ref candidates[count];
            (next.Index, next.Start, next.Count, next.HasLogs) = (k, user.Start, user.Count, false);
            (next.Weight, next.LoadPerRf, next.SurfacePerNatW) = (user.Weight, user.LoadPerRf, user.Weight / user.LoadPerRf);
            (next.WakeW, next.LinkW) = (objective.WakeW(user), objective.LinkW(table, user));
            next.LowestFloorW = table.LowestFloorW[k];
            if (fixedW + next.WakeW + next.LinkW == 0)
            {
                return 0;
            }

            ref var best = ref candidates[strongest];
            strongest = next.LowestFloorW * best.SurfacePerNatW < best.LowestFloorW * next.SurfacePerNatW ? count : strongest;
            count += user.Weight > 0 && user.Count > 0 ? 1 : 0;
        }

        (candidates[0], candidates[strongest]) = (candidates[strongest], candidates[0]);
        return count;
    }

    /// <summary>What the strongest user alone pays for a nat, at a guess of its best surface.</summary>
    private double Start(LinkTable table, double fixedW, Span<double> powersW)
    {
        ref var user = ref candidates[0];
        var (shareW, floorW) = (user.LinkW + ((fixedW + user.WakeW) / user.Count), user.LowestFloorW * user.LoadPerRf);
        var guessW = (floorW + (3 * Math.Sqrt(floorW * shareW)) + (shareW / 6)) / user.Weight;
        var usage = Fill(table, ref user, guessW, Math.Log(guessW), powersW);
        if (usage.Links == 0)
        {
            // Its links are too weak, or capped too low, to pay at that value.
            (user.HasLogs, guessW) = (false, guessW * 1e6);
            usage = Fill(table, ref user, guessW, Math.Log(guessW), powersW);
        }

        var natW = (fixedW + user.WakeW + (usage.Links * user.LinkW) + usage.AmplifierW) / (user.Weight * usage.Nats);

        // This once the surface may rise, and carry a link to a maximum whose rate has not been worked out.
        user.HasLogs = !(user.IsUncapped && AnyCapped(table, user, 1.01 * natW * user.SurfacePerNatW));
        return natW;
    }

    /// <summary>Water-fills one user's links, and switches off those that do not pay for their circuits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Usage Fill(LinkTable table, ref Candidate user, double natW, double logNatW, Span<double> allPowersW)
    {
        var surfaceW = natW * user.SurfacePerNatW;
        if (!user.HasLogs)
        {
            TakeLogs(table, ref user, surfaceW);
        }

        var floors = Lanes(table.FloorW, user.Start, user.Count);
        var maxima = Lanes(table.MaxW, user.Start, user.Count);
        var logs = Lanes(logFloors, user.Start, user.Count);
        var limits = Lanes(mostNats, user.Start, user.Count);
        var powers = Lanes(allPowersW, user.Start, user.Count);
        var (surface, logSurface) = (Vector512.Create(surfaceW), Vector512.Create(logNatW));
        var circuit = Vector512.Create(user.LinkW / user.LoadPerRf);
        var (sumNats, sumPower, links) = (Vector512<double>.Zero, Vector512<double>.Zero, 0);
        for (var i = 0; i < floors.Length; i++)
        {
            var power = Vector512.MinNative(surface - floors[i], maxima[i]);
            var nats = Vector512.MinNative(logSurface - logs[i], limits[i]);
            var on = Vector512.GreaterThan(surface * nats, power + circuit) & Vector512.GreaterThan(power, default);
            powers[i] = power & on;
            (sumNats, sumPower) = (sumNats + (nats & on), sumPower + (power & on));
            links += BitOperations.PopCount(on.ExtractMostSignificantBits());
        }

        return new Usage(Vector512.Sum(sumNats), Vector512.Sum(sumPower) * user.LoadPerRf, links);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void TakeLogs(LinkTable table, ref Candidate user, double surfaceW)
    {
        var floors = Lanes(table.FloorW, user.Start, user.Count);
        var maxima = Lanes(table.MaxW, user.Start, user.Count);
        var logs = Lanes(logFloors, user.Start, user.Count);
        var limits = Lanes(mostNats, user.Start, user.Count);
        var scale = 1 / user.SurfacePerNatW;

        // The surface only falls from here, so links that are not at their maximum now never will be.
        (user.HasLogs, user.IsUncapped) = (true, !AnyCapped(table, user, surfaceW));
        for (var i = 0; i < floors.Length; i++)
        {
            logs[i] = Vector512.Log(floors[i] * scale);
            limits[i] = user.IsUncapped
                ? Vector512.Create(double.PositiveInfinity)
                : Vector512.Log(Vector512<double>.One + (maxima[i] / floors[i]));
        }
    }

    private static bool AnyCapped(LinkTable table, in Candidate user, double surfaceW)
    {
        var floors = Lanes(table.FloorW, user.Start, user.Count);
        var maxima = Lanes(table.MaxW, user.Start, user.Count);
        var lowest = Vector512.Create(double.MaxValue);
        for (var i = 0; i < floors.Length; i++)
        {
            lowest = Vector512.MinNative(lowest, floors[i] + maxima[i]);
        }

        return Vector512.LessThanAny(lowest, Vector512.Create(surfaceW));
    }

    /// <summary>A user's links with their padding. The runtime splits these vectors on processors with narrower ones.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Span<Vector512<double>> Lanes(Span<double> all, int start, int count) =>
        MemoryMarshal.Cast<double, Vector512<double>>(all.Slice(start, (count + LinkTable.Padding - 1) & -LinkTable.Padding));
}
