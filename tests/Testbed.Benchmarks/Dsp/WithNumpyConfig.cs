using BenchmarkDotNet.Columns;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Diagnosers;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Perfolizer.Horology;

namespace Testbed.Benchmarks.Dsp;

/// <summary>
/// Times by the processor time of this process and of numpy's, so that other work on the machine is not counted.
/// </summary>
public sealed class WithNumpyConfig : ManualConfig, IClock
{
    public WithNumpyConfig()
    {
        var job = Job.Default.WithToolchain(InProcessEmitToolchain.Instance).WithIterationTime(TimeInterval.FromMilliseconds(100))
            .WithWarmupCount(4).WithIterationCount(10).WithUnrollFactor(1);
        job.Infrastructure.Clock = this;
        AddJob(job).AddColumn(StatisticColumn.Median).AddDiagnoser(MemoryDiagnoser.Default);
    }

    /// <summary>The sum of what numpy's process has reported for its jobs.</summary>
    public static TimeSpan NumpyTime { get; set; }

    public string Title => "Processor time";

    public bool IsAvailable => true;

    public Frequency Frequency => new(TimeSpan.TicksPerSecond);

    public long GetTimestamp() => (Environment.CpuUsage.TotalTime + NumpyTime).Ticks;
}
