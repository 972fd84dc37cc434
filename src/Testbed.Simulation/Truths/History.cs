using System.Collections;

namespace Testbed.Simulation.Truths;

/// <summary>
/// The latest things of a kind that happened, oldest first. A test that needs all of a long run listens to <see cref="Added"/>.
/// </summary>
internal sealed class History<T>(Timeline time) : IEnumerable<T>
{
    public const int Kept = 2048;

    private readonly Queue<T> items = new();

    public event Action<T>? Added;

    public void Add(T item)
    {
        if (items.Count == Kept)
        {
            items.Dequeue();
        }

        items.Enqueue(item);
        Added?.Invoke(item);
    }

    public IEnumerator<T> GetEnumerator()
    {
        using (time.Enter())
        {
            return items.ToList().GetEnumerator();
        }
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
