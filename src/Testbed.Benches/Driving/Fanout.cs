using System.Collections.Concurrent;

namespace Testbed.Benches.Driving;

/// <summary>
/// Does one job for every radio. In real time each has a thread of its own, so that a slow or hung radio holds up no other.
/// In virtual time they take turns, which costs no time and repeats exactly.
/// </summary>
internal sealed class Fanout : IDisposable
{
    private static readonly TimeSpan IdleInterval = TimeSpan.FromMilliseconds(40);

    private readonly int count;
    private readonly BlockingCollection<Action>[] queues;

    public Fanout(int count, bool useThreads)
    {
        this.count = count;
        queues = [.. Enumerable.Range(0, useThreads ? count : 0).Select(_ => new BlockingCollection<Action>())];
        foreach (var queue in queues)
        {
            new Thread(() =>
            {
                foreach (var work in queue.GetConsumingEnumerable())
                {
                    work();
                }
            })
            { IsBackground = true }.Start();
        }
    }

    /// <summary>Returns once every job has ended, with each one's exception or null.</summary>
    /// <param name="whileWaiting">
    /// Called now and then for a job that has ended before the others, and told whether any has failed.
    /// </param>
    public Exception?[] Run(Action<int> job, Action<int, bool>? whileWaiting = null)
    {
        var errors = new Exception?[count];
        if (queues.Length == 0)
        {
            for (var index = 0; index < count; index++)
            {
                Try(index, job);
            }

            return errors;
        }

        // These two are never disposed: a worker may still be inside Signal when the wait for it returns.
        var working = new CountdownEvent(count);
        var leaving = new CountdownEvent(count);
        foreach (var (index, queue) in queues.Index())
        {
            queue.Add(() =>
            {
                Try(index, job);
                working.Signal();
                while (whileWaiting is not null && !working.Wait(IdleInterval))
                {
                    Try(index, waiter => whileWaiting(waiter, Array.Exists(errors, error => error is not null)));
                }

                leaving.Signal();
            });
        }

        leaving.Wait();
        return errors;

        void Try(int index, Action<int> action)
        {
            try
            {
                action(index);
            }
            catch (Exception e)
            {
                errors[index] ??= e;
            }
        }
    }

    public void Dispose() => Array.ForEach(queues, queue => queue.CompleteAdding());
}
