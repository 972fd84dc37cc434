using Testbed.Files.Units;
using Testbed.Simulation.Settings;

namespace Testbed.Simulation.Radios;

/// <summary>What a radio takes from its supplies, as a function of time since its last change.</summary>
internal sealed class Draw
{
    private readonly Timeline time;
    private readonly Thermal thermal;
    private readonly bool isAp;
    private readonly double settlingS;
    private (bool Awake, int Links, double AmplifierW) state;
    private DrawParts start;
    private DrawParts target;
    private double changedS;
    private double talliedS;
    private double energyJ;

    public Draw(Layers settings, bool isAp, Timeline time)
    {
        (this.time, this.isAp, thermal) = (time, isAp, new Thermal(settings));
        IdleW = settings.Quantity("p_idle", Dimension.Power, 0, 1e3) ?? 0;
        StaticW = settings.Quantity("p_sta", Dimension.Power, 0, 1e4) ?? (isAp ? 5 : 0.1);
        DynamicW = settings.Quantity("p_dyn", Dimension.Power, 0, 1e3)
            ?? (isAp ? 0.045 : settings.Random("p_dyn").Uniform(0.005, 0.03));
        Scale = 1 + (settings.Quantity("extra_draw", Dimension.Fraction, -0.99, 100) ?? 0);
        settlingS = settings.Quantity("settling", Dimension.Time, 0, 60) ?? 0;
        Set(awake: false, 0, 0);
        start = target;
    }

    /// <summary>Raised just before the waveform changes, for whoever is still averaging the old one.</summary>
    public event Action? Changing;

    public double IdleW { get; }

    public double StaticW { get; }

    public double DynamicW { get; }

    /// <summary>Multiplies the whole draw.</summary>
    public double Scale { get; private set; }

    public void Rescale(double scale)
    {
        Scale = scale;
        Set(state.Awake, state.Links, state.AmplifierW);
    }

    public void Set(bool awake, int links, double amplifierW)
    {
        Changing?.Invoke();
        EnergyJ();
        var nowS = time.NowS;
        var parts = !awake ? new DrawParts(IdleW, 0)
            : isAp ? new DrawParts(StaticW, links * DynamicW)
            : new DrawParts(IdleW + StaticW + (links * DynamicW), amplifierW);
        (start, target, changedS, state) = (Settling(nowS, nowS), parts.Times(Scale), nowS, (awake, links, amplifierW));
        thermal.Change(nowS, target.TotalW, awake);
    }

    public DrawParts Mean(double fromS, double toS) => Settling(fromS, toS).Times(thermal.MeanFactor(fromS, toS));

    /// <summary>All that the radio has drawn so far.</summary>
    public double EnergyJ()
    {
        if (time.NowS > talliedS)
        {
            (energyJ, talliedS) = (energyJ + (Mean(talliedS, time.NowS).TotalW * (time.NowS - talliedS)), time.NowS);
        }

        return energyJ;
    }

    private DrawParts Settling(double fromS, double toS)
    {
        var left = Waveform.MeanDecay(fromS - changedS, toS - changedS, settlingS);
        return new DrawParts(double.Lerp(target.CircuitsW, start.CircuitsW, left), double.Lerp(target.RfW, start.RfW, left));
    }
}

/// <summary>A draw, split as a radio's rails may split it.</summary>
/// <param name="RfW">A user's amplifiers, or the access point's receive chains.</param>
internal readonly record struct DrawParts(double CircuitsW, double RfW)
{
    public double TotalW => CircuitsW + RfW;

    public DrawParts Times(double factor) => new(CircuitsW * factor, RfW * factor);
}
