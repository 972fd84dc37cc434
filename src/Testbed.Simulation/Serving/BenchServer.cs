using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;
using Testbed.Benches;
using Testbed.Files;
using Testbed.Hardware.Timing;
using Testbed.Hardware.Transports;
using Testbed.Simulation.Faults;
using Testbed.Simulation.Truths;

namespace Testbed.Simulation.Serving;

/// <summary>Serves a simulated bench on pseudo-terminals, in real time, from when it is made until it is disposed.</summary>
internal sealed class BenchServer : IDisposable
{
    // How soon the loop notices another thread: a test's fault, or the end.
    private static readonly TimeSpan LongestNap = TimeSpan.FromMilliseconds(50);

    private readonly RealClock clock = new();
    private readonly World world;
    private readonly Stack<IDisposable> opened = new();
    private readonly List<ServedPort> ports = [];
    private readonly Task loop = Task.CompletedTask;
    private volatile bool stopping;

    /// <param name="pluggable">
    /// Lets any radio return from an unplugging that a test injects, and not just those that the file unplugs.
    /// </param>
    public BenchServer(BenchFile file, string folder, int? seed = null, bool pluggable = false)
    {
        world = OperatingSystem.IsLinux()
            ? new World(file, seed, epoch: 0, clock)
            : throw new InputException("Serving a bench needs Linux's pseudo-terminals. Give this file to 'run' instead.");
        try
        {
            var home = Keep(new ServedFolder(folder));
            (BenchPath, AirPath) = (home.BenchPath, home.AirPath);
            world.Truth.Applied.Added += Keep(new AirLog(AirPath, file)).Note;
            foreach (var (index, board) in world.Boards.Index())
            {
                var linked = pluggable || !board.IsPlugged || board.Faults.Recurs(FaultKind.Unplug);
                ports.Add(Keep(new ServedPort(board, linked ? home.LinkPath(index) : null)));
            }

            home.Publish(ServedBenchFile.Write(file, world.Boards, Ports));
        }
        catch
        {
            Dispose();
            throw;
        }

        loop = Task.Factory.StartNew(Serve, TaskCreationOptions.LongRunning);
    }

    public string BenchPath { get; }

    public string AirPath { get; }

    /// <summary>In the bench file's order.</summary>
    public IReadOnlyList<string> Ports => ports.ConvertAll(port => port.Path);

    public int Seed => world.Seed;

    /// <summary>The time on which the truth is recorded. A controller's clock starts later.</summary>
    public TimeSpan Now => clock.Now;

    public Truth Truth => world.Truth;

    public FaultInjector Faults => world.Faults;

    /// <summary>Returns only by throwing: the cancellation, or whatever ended the serving.</summary>
    public void Wait(CancellationToken stop)
    {
        try
        {
            loop.Wait(stop);
        }
        catch (AggregateException e)
        {
            ExceptionDispatchInfo.Throw(e.InnerException!);
        }
    }

    /// <summary>Cuts every radio's power, which the air's log records, and takes the ports and the bench file away.</summary>
    public void Dispose()
    {
        stopping = true;
        Task.WaitAny(loop);
        try
        {
            using (world.Time.Enter())
            {
                foreach (var board in world.Boards)
                {
                    board.PowerOff();
                }
            }
        }
        finally
        {
            while (opened.TryPop(out var item))
            {
                item.Dispose();
            }
        }
    }

    private T Keep<T>(T item)
        where T : IDisposable
    {
        opened.Push(item);
        return item;
    }

    private void Serve()
    {
        var (requests, buffer) = (new Libc.PollRequest[ports.Count], new byte[4096]);
        while (!stopping)
        {
            TimeSpan nap;
            using (world.Time.Enter())
            {
                for (var index = 0; index < requests.Length; index++)
                {
                    if (requests[index].Returned != 0)
                    {
                        ports[index].Pump(buffer);
                    }

                    requests[index] = new Libc.PollRequest(ports[index].Descriptor, Libc.PollIn);
                }

                nap = world.Time.NextEvent - clock.Now;
            }

            var napMs = (int)Math.Ceiling(Math.Clamp(nap.TotalMilliseconds, 0, LongestNap.TotalMilliseconds));
            if (Libc.Poll(ref requests[0], (nuint)requests.Length, napMs) < 0
                && Marshal.GetLastPInvokeError() != Libc.Interrupted)
            {
                throw new IOException($"The ports cannot be watched: {Marshal.GetLastPInvokeErrorMessage()}");
            }
        }
    }
}
