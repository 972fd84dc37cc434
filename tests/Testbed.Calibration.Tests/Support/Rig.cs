using Testbed.Benches;
using Testbed.Calibration.Prediction;
using Testbed.Simulation;

namespace Testbed.Calibration.Tests.Support;

/// <summary>A simulated bench with the real controller on it.</summary>
internal sealed class Rig : IDisposable
{
    public Rig(BenchFile file, int seed = 1, CancellationToken stop = default)
    {
        Sim = new SimulatedBench(file, seed);
        Bench = Bench.Open(file, Sim, new BenchOptions { Seed = seed, Stop = stop });
    }

    public static DateTimeOffset Today { get; } = new(2030, 1, 1, 0, 0, 0, TimeSpan.Zero);

    public static CalibrationOptions Options { get; } = new() { Time = new StoppedClock(Today) };

    public SimulatedBench Sim { get; }

    public Bench Bench { get; }

    public bool IsSilent => Sim.Truth.Present().OutputsW.All(outputW => outputW == 0);

    public static double Dbm(double dbm) => Math.Pow(10, (dbm / 10) - 3);

    public static BenchFile Shipped(string name) => BenchFile.Load(Repository.PathOf("hil-configs", $"{name}.bench.yaml"));

    /// <summary>An access point and one user, ue1, which is the paper's radio with 9 levels unless told otherwise.</summary>
    /// <param name="user">Simulation keys for the user, in flow style.</param>
    /// <param name="ap">The same for the access point.</param>
    /// <param name="top">More top-level keys.</param>
    /// <param name="spec">The user's keys in the list of radios.</param>
    public static BenchFile Small(
        string user = "",
        string ap = "",
        string top = "",
        string spec = "links: 3, rails: { shunt: 200 mOhm }",
        string firstLink = "2 GHz",
        string path = "test.yaml") => BenchFile.Parse(
        $$"""
        format_version: 1
        plan: { first_link: {{firstLink}}, bandwidth: 15 kHz }
        {{top}}
        radios:
          - { name: ap, role: ap, rails: { shunt: 200 mOhm, shunt_tolerance: 0.5 % } }
          - { name: ue1, role: user, {{spec}} }
        simulation:
          ap: { p_sta: 1 W, supply: 5 V, {{ap}} }
          users: { min_level: 2 dBm, max_level: 18 dBm, level_step: 2 dB, p_idle: 8 mW, supply: 3.3 V }
          radios: { ue1: { {{user}} } }
        """,
        path);

    public CalibrationFile Calibrate(CalibrationOptions? options = null) => Calibrator.Run(Bench, options ?? Options);

    public BenchModel Model(CalibrationFile file, DrawModel? forced = null) => new(file, Bench, Today, forced);

    public void Dispose() => Bench.Dispose();
}

internal sealed class StoppedClock(DateTimeOffset now) : TimeProvider
{
    public override DateTimeOffset GetUtcNow() => now;
}
