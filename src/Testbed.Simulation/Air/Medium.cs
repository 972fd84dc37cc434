using Testbed.Benches.Specs;
using Testbed.Hardware.Protocol;
using Testbed.Simulation.Settings;

namespace Testbed.Simulation.Air;

/// <summary>What lies between the users and the access point: the carriers that are on, the air, and the cable.</summary>
internal sealed class Medium
{
    private readonly FrequencyPlan plan;
    private readonly IChannel channel;
    private readonly double cableGain;
    private readonly double[] outputsW;
    private double? firstHeardS;
    private bool heardSinceStep;

    public Medium(SimulationSection section)
    {
        (plan, channel, Sounding) = (section.File.Plan, ChannelReader.Read(section), section.Epoch);
        (cableGain, outputsW) = (1 / (section.File.CabledPath?.Loss ?? double.PositiveInfinity), new double[plan.Links]);
        channel.Step(Sounding);
    }

    /// <summary>Raised just before a carrier changes.</summary>
    public event Action? Changing;

    public bool IsSwitchedToCable { get; set; }

    /// <summary>Which of the run's channels this is, from 0.</summary>
    public long Sounding { get; private set; }

    public double OutputW(int link) => outputsW[link];

    /// <summary>The link of the bench's plan that a frequency falls in.</summary>
    public int? LinkAt(long frequencyHz)
    {
        var link = (long)Math.Round((frequencyHz - plan.FirstHz) / (double)plan.SpacingHz);
        return link >= 0 && link < plan.Links && 2 * Math.Abs(frequencyHz - plan.CentreHz((int)link)) <= plan.BandwidthHz
            ? (int)link
            : null;
    }

    /// <summary>Replaces a user's carriers. One that is tuned outside the user's own links is heard by nobody.</summary>
    public void Radiate(RadioSpec user, FrequencyPlan tuning, int trimHz, ReadOnlySpan<double> carriersW)
    {
        Changing?.Invoke();
        Array.Clear(outputsW, user.FirstLink, user.Links);
        for (var carrier = 0; carrier < carriersW.Length; carrier++)
        {
            if (LinkAt(tuning.CentreHz(carrier) + trimHz) is { } link && link >= user.FirstLink
                && link < user.FirstLink + user.Links)
            {
                outputsW[link] += carriersW[carrier];
            }
        }
    }

    /// <summary>
    /// No byte says that a frame begins. But each starts by measuring a silent air, after one in which something was heard.
    /// </summary>
    public void BeginListening()
    {
        if (heardSinceStep && !IsSwitchedToCable && !outputsW.AsSpan().ContainsAnyExcept(0))
        {
            heardSinceStep = false;
            channel.Step(++Sounding);
        }
    }

    /// <summary>
    /// The gain of a carrier that is being measured. The air's own time starts with the first, so a calibration uses none.
    /// </summary>
    public double Hear(int link, double fromS, double toS)
    {
        if (!IsSwitchedToCable)
        {
            (heardSinceStep, firstHeardS) = (true, firstHeardS ?? fromS);
        }

        return MeanGain(link, fromS, toS);
    }

    public double MeanGain(int link, double fromS, double toS) =>
        IsSwitchedToCable ? cableGain
        : firstHeardS is { } originS ? channel.MeanGain(link, fromS - originS, toS - originS)
        : channel.MeanGain(link, 0, 0);
}
