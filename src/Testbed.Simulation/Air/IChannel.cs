namespace Testbed.Simulation.Air;

/// <summary>The power gain of each of the bench's links.</summary>
internal interface IChannel
{
    /// <summary>Moves on to the gains of a sounding, counted from the start of the run.</summary>
    void Step(long sounding);

    /// <summary>The mean over an interval, or the value at an instant.</summary>
    double MeanGain(int link, double fromS, double toS);
}
