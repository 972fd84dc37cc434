using Testbed.Campaigns.Frames;

namespace Testbed.Reporting.Runs.Digests;

/// <summary>
/// The frames of a scatter plot. Where there are too many, it keeps one for each scheme and cell of a grid over the plot, and
/// the frame with the largest error. So only a frame with a close neighbour is left out, and never an outlier.
/// </summary>
/// <param name="place">A frame's place in the plot, from 0 to 1 each way.</param>
internal sealed class Cloud(Func<Frame, (double X, double Y)> place)
{
    public const int MostFrames = 2000;

    private const int FinestGrid = 1 << 10;

    private readonly List<Frame> all = [];
    private Dictionary<(string Scheme, int X, int Y), Frame>? cells;
    private Frame? worst;
    private int grid = FinestGrid;

    public bool IsThinned => cells is not null;

    public IEnumerable<Frame> Of(string scheme) => (cells?.Values.Append(worst!).DistinctBy(frame => frame.Number) ?? all)
        .Where(frame => frame.Scheme == scheme).OrderBy(frame => frame.Number);

    public void Add(Frame frame)
    {
        worst = worst is null || Math.Abs(frame.EeError) > Math.Abs(worst.EeError) ? frame : worst;
        if (cells is null)
        {
            all.Add(frame);
            cells = all.Count > MostFrames ? Sift(all) : null;
        }
        else
        {
            Keep(cells, frame);
        }

        while (cells?.Count > MostFrames && grid > 1)
        {
            // A coarse cell holds whole fine ones, so no frame ends further than a cell from its stand-in.
            grid /= 2;
            cells = Sift(cells.Values);
        }
    }

    /// <summary>
    /// Picks as if at random, by Fibonacci hashing. A cell's first or worst frame would draw stripes along its edge.
    /// </summary>
    private static uint Lot(Frame frame) => unchecked((uint)frame.Number * 0x9E3779B9);

    private Dictionary<(string, int, int), Frame> Sift(IEnumerable<Frame> frames)
    {
        var kept = new Dictionary<(string, int, int), Frame>();
        foreach (var frame in frames)
        {
            Keep(kept, frame);
        }

        return kept;
    }

    private void Keep(Dictionary<(string, int, int), Frame> kept, Frame frame)
    {
        var (x, y) = place(frame);
        var cell = (frame.Scheme, (int)(x * grid), (int)(y * grid));
        if (!kept.TryGetValue(cell, out var held) || Lot(frame) > Lot(held))
        {
            kept[cell] = frame;
        }
    }
}
