using BenchmarkDotNet.Columns;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Diagnosers;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Perfolizer.Horology;

namespace Testbed.Benchmarks.Scheduling;

/// <summary>Runs in this process for under a second a case, most of it to let the JIT reach its last tier.</summary>
public sealed class ProcessorTimeConfig : ManualConfig
{
    public ProcessorTimeConfig()
    {
        var job = Job.Default.WithToolchain(new InProcessEmitToolchain(TimeSpan.FromMinutes(20), logOutput: true))
            .WithIterationTime(TimeInterval.FromMilliseconds(25)).WithWarmupCount(10).WithIterationCount(7)
            .WithUnrollFactor(1).WithEvaluateOverhead(false).WithGcForce(false);

        // Windows counts processor time only in steps of 16 ms.
        job.Infrastructure.Clock = OperatingSystem.IsWindows() ? Chronometer.BestClock : new ProcessorClock();
        AddJob(job);
        AddColumn(StatisticColumn.Median);
        AddDiagnoser(new MemoryDiagnoser(new MemoryDiagnoserConfig(displayGenColumns: false)));
    }

    /// <summary>The processor time of this process, so that other work on the machine is not counted.</summary>
    private sealed class ProcessorClock : IClock
    {
        public string Title => "Processor time";

        public bool IsAvailable => true;

        public Frequency Frequency => new(TimeSpan.TicksPerSecond);

        public long GetTimestamp() => Environment.CpuUsage.TotalTime.Ticks;
    }
}
