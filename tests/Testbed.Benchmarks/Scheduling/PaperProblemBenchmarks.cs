using System.Numerics.Tensors;
using BenchmarkDotNet.Attributes;
using Testbed.Scheduling;

namespace Testbed.Benchmarks.Scheduling;

/// <summary>The paper's problem by each method, beside the textbook and the floor.</summary>
[Config(typeof(ProcessorTimeConfig))]
public class PaperProblemBenchmarks
{
    private readonly Scheduler scheduler = new();
    private readonly Schedule schedule = new();
    private Drops drops = null!;
    private double[] floorsW = [];
    private double[] scratch = [];

    [Params("8x20", "80x200", "400x400", "1000x1000")]
    public string Size { get; set; } = "";

    [GlobalSetup]
    public void Prepare()
    {
        drops = new Drops(Size);
        floorsW = [.. drops.Next().Users.SelectMany(user => user.Links).Select(link => 1e-16 / link.Gain)];
        scratch = new double[drops.Next().Table.Length];
        foreach (var problem in drops.All)
        {
            if (Math.Abs((scheduler.Solve(problem).EeBitPerJ / Textbook.EeBitPerJ(problem.Table, scratch)) - 1) > 1e-9)
            {
                throw new InvalidOperationException("The solver and the textbook disagree, so their times cannot be compared.");
            }
        }
    }

    [Benchmark(Baseline = true)]
    public double TextbookDinkelbach() => Textbook.EeBitPerJ(drops.Next().Table, scratch);

    [Benchmark]
    public void OneLogPerLink() => TensorPrimitives.Log<double>(floorsW, scratch);

    [Benchmark]
    public Schedule Optimal() => scheduler.Solve(drops.Next(), Scheme.Optimal, schedule);

    [Benchmark]
    public Schedule Algorithm1() => scheduler.Solve(drops.Next(), Scheme.DivideAndConquer, schedule);

    /// <summary>Checking and copying a problem, which no solve above includes.</summary>
    [Benchmark]
    public Problem BuildProblem()
    {
        var problem = drops.Next();
        return new Problem(problem.BandwidthHz, problem.NoiseW, problem.Ap, problem.Users);
    }
}
