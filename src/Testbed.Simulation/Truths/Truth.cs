using Testbed.Benches;
using Testbed.Simulation.Air;
using Testbed.Simulation.Radios;

namespace Testbed.Simulation.Truths;

/// <summary>What is really so on a simulated bench. For tests and <c>sim truth</c>: the controller never sees it.</summary>
internal sealed class Truth
{
    private readonly BenchFile file;
    private readonly SimulatedRadio[] radios;
    private readonly Medium medium;
    private readonly Timeline time;
    private readonly Receiver receiver;
    private readonly double[] weights;
    private double[] startJ = [];

    public Truth(BenchFile file, SimulatedRadio[] radios, Medium medium, Timeline time)
    {
        (this.file, this.radios, this.medium, this.time) = (file, radios, medium, time);
        (Windows, Applied) = (new History<TrueState>(time), new History<AppliedPower>(time));
        weights = [.. file.Radios.Where(radio => !radio.IsAp).SelectMany(user => Enumerable.Repeat(user.Weight, user.Links))];
        receiver = radios.Select(radio => radio.Receiver).OfType<Receiver>().Single();
        receiver.Started += () => startJ = Array.ConvertAll(radios, radio => radio.Draw.EnergyJ());
        receiver.Ended += Record;
        foreach (var radio in radios)
        {
            radio.LevelsChanged += levels => Applied.Add(new AppliedPower(time.Now, radio.Spec.Name, levels));
        }
    }

    /// <summary>In the bench file's order.</summary>
    public IReadOnlyList<RadioTruth> Radios => Array.ConvertAll(radios, RadioTruth.Of);

    /// <summary>The noise in a link's bandwidth, with the receiver's own.</summary>
    public double NoiseW => receiver.NoiseDensityWPerHz * file.Plan.BandwidthHz;

    /// <summary>The access point's measurements that ran to their end.</summary>
    public History<TrueState> Windows { get; }

    /// <summary>Each time that a user set its links, or had them switched off by sleep, its watchdog or a restart.</summary>
    public History<AppliedPower> Applied { get; }

    public RadioTruth Radio(string name) => RadioTruth.Of(radios.Single(radio => radio.Spec.Name == name));

    /// <summary>The last window that had begun by that time.</summary>
    public TrueState WindowAt(TimeSpan at) => Windows.Last(window => window.Start <= at);

    /// <summary>This instant, with the gain of every link, on or off.</summary>
    public TrueState Present()
    {
        using (time.Enter())
        {
            var (nowS, links) = (time.NowS, Enumerable.Range(0, weights.Length).ToArray());
            return State(
                time.Now,
                Array.ConvertAll(radios, radio => radio.Draw.Mean(nowS, nowS).TotalW),
                Array.ConvertAll(links, medium.OutputW),
                Array.ConvertAll(links, link => medium.MeanGain(link, nowS, nowS)));
        }
    }

    private void Record(TimeSpan start, double[] sentJ, double[] receivedJ)
    {
        var durationS = (time.Now - start).TotalSeconds;
        var (outputsW, gains) = (new double[weights.Length], new double[weights.Length]);
        foreach (var link in receiver.Links)
        {
            (outputsW[link], gains[link]) = sentJ[link] > 0 ? (sentJ[link] / durationS, receivedJ[link] / sentJ[link]) : default;
        }

        double[] drawsW = [.. radios.Zip(startJ, (radio, beforeJ) => (radio.Draw.EnergyJ() - beforeJ) / durationS)];
        Windows.Add(State(start, drawsW, outputsW, gains));
    }

    private TrueState State(TimeSpan start, double[] drawsW, double[] outputsW, double[] gains)
    {
        var floorW = file.SnrGap * NoiseW;
        var bitsPerHz = receiver.Links.Sum(link => weights[link] * Math.Log2(1 + (outputsW[link] * gains[link] / floorW)));
        return new TrueState(
            start, time.Now - start, medium.Sounding, drawsW, outputsW, gains, NoiseW, file.Plan.BandwidthHz * bitsPerHz);
    }
}
