using Testbed.Benches;
using Testbed.Benches.Measuring;
using Testbed.Files;
using Testbed.Simulation.Truths;

namespace Testbed.Simulation.Tests.Support;

/// <summary>A simulated bench with the real controller on it.</summary>
internal sealed class Rig : IDisposable
{
    public Rig(BenchFile file, int? seed = null, long epoch = 0)
    {
        Sim = new SimulatedBench(file, seed, epoch);
        Bench = Bench.Open(file, Sim);
    }

    public SimulatedBench Sim { get; }

    public Bench Bench { get; }

    public Truth Truth => Sim.Truth;

    public static TimeSpan Ms(double milliseconds) => TimeSpan.FromMilliseconds(milliseconds);

    public static double Dbm(double dbm) => Math.Pow(10, (dbm / 10) - 3);

    public static double Db(double ratio) => 10 * Math.Log10(ratio);

    public static BenchFile Shipped(string name) => BenchFile.Load(Repository.PathOf("hil-configs", $"{name}.bench.yaml"));

    /// <summary>An access point and two users of three links. The simulation's keys are on line 8, in flow style.</summary>
    public static BenchFile Small(
        string simulation, string rails = "{ shunt: 100 mOhm }", string extra = "", string path = "test.yaml") =>
        BenchFile.Parse(
            $$"""
            format_version: 1
            plan: { first_link: 2 GHz, bandwidth: 15 kHz }
            {{extra}}
            radios:
              - { name: ap, role: ap, rails: { shunt: 100 mOhm } }
              - { name: ue1, role: user, links: 3, rails: {{rails}} }
              - { name: ue2, role: user, links: 3, rails: { shunt: 100 mOhm } }
            simulation: { {{simulation}} }
            """,
            path);

    /// <summary>Any exception other than a refusal fails the test.</summary>
    public static bool IsRefused(Action read)
    {
        try
        {
            read();
            return false;
        }
        catch (InputException)
        {
            return true;
        }
    }

    /// <summary>Sets the first user's links, and leaves the others asleep.</summary>
    public BenchSetting Send(params double[] powersW) => Bench.Apply(new BenchSetting(Bench).Transmit(Bench.Users[0], powersW));

    public Measurement Listen(double milliseconds = 20)
    {
        Bench.Apply(new BenchSetting(Bench).Receive(_ => true));
        return Bench.Measure(Ms(milliseconds));
    }

    /// <summary>A frame's noise measurement and sounding, with every link as high as it can go.</summary>
    public Measurement Sound(double milliseconds = 20)
    {
        Listen(milliseconds);
        var setting = new BenchSetting(Bench);
        foreach (var user in Bench.Users)
        {
            setting.Transmit(user, [.. Enumerable.Repeat(user.RoundDown(user.MaxTotalW / user.Links), user.Links)]);
        }

        Bench.Apply(setting);
        Bench.Wait(Bench.File.Timing.Settle);
        return Bench.Measure(Ms(milliseconds));
    }

    public void Dispose() => Bench.Dispose();
}
