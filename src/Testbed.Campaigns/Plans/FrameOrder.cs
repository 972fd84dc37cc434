using System.IO.Hashing;
using System.Runtime.InteropServices;

namespace Testbed.Campaigns.Plans;

/// <summary>
/// Which scheme and sweep point each frame has. Every cycle is shuffled anew, from the seed and its number alone, so that a
/// resumed run takes up just where it stopped.
/// </summary>
internal sealed class FrameOrder(RunPlan plan, int seed)
{
    private int cycle = -1;
    private (int Point, int Scheme)[] slots = [];

    public (int Point, string Scheme) Of(int frame)
    {
        if (frame / plan.FramesPerCycle != cycle)
        {
            cycle = frame / plan.FramesPerCycle;
            slots =
            [
                .. Enumerable.Range(0, plan.FramesPerCycle)
                    .Select(slot => Math.DivRem(slot, plan.Schemes.Count))
                    .OrderBy(slot => plan.SoundEachPoint ? Draw(slot.Quotient, -1) : 0)
                    .ThenBy(slot => Draw(slot.Quotient, slot.Remainder)),
            ];
        }

        var (point, scheme) = slots[frame % plan.FramesPerCycle];
        return (point, plan.Schemes[scheme]);
    }

    private ulong Draw(int point, int scheme) => XxHash3.HashToUInt64(MemoryMarshal.AsBytes<int>([seed, cycle, point, scheme]));
}
