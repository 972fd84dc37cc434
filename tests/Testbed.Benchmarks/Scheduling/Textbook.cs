using Testbed.Scheduling.Model;

namespace Testbed.Benchmarks.Scheduling;

/// <summary>Dinkelbach's method as it is taught, on the solver's own arrays: one logarithm per link per iteration.</summary>
internal static class Textbook
{
    public static double EeBitPerJ(LinkTable table, double[] powersW)
    {
        var (floorsW, maximaW, ee) = (table.FloorW, table.MaxW, 0.0);
        while (true)
        {
            var (nats, drawW) = (0.0, table.Ap.StaticW);
            foreach (ref readonly var user in table.Users.AsSpan())
            {
                var (surfaceW, linkW) = (user.Weight / (ee * user.LoadPerRf), user.DynamicW + table.Ap.DynamicW);
                var (userNats, userW) = (0.0, user.StaticW);
                for (var i = user.Start; i < user.End; i++)
                {
                    var powerW = double.MinNative(double.MaxNative(surfaceW - floorsW[i], 0), maximaW[i]);
                    var (linkNats, costW) =
                        (user.Weight * Math.Log(1 + (powerW / floorsW[i])), (powerW * user.LoadPerRf) + linkW);
                    powersW[i] = 0;
                    if (linkNats > ee * costW)
                    {
                        (userNats, userW, powersW[i]) = (userNats + linkNats, userW + costW, powerW);
                    }
                }

                if (userNats > ee * userW)
                {
                    (nats, drawW) = (nats + userNats, drawW + userW);
                }
                else
                {
                    user.Of(powersW).Clear();
                }
            }

            if (nats / drawW <= ee * (1 + 1e-11))
            {
                return ee * table.BpsPerNat;
            }

            ee = nats / drawW;
        }
    }
}
