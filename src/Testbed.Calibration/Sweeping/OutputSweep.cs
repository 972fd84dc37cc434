using Testbed.Benches;
using Testbed.Calibration.Fitting;
using Testbed.Calibration.Statistics;

namespace Testbed.Calibration.Sweeping;

/// <summary>
/// Hears each user's settings over the cabled path, on one link of each, and all users at once unless that is too loud.
/// </summary>
internal sealed class OutputSweep(Bench bench, Recorder recorder, IReadOnlyList<RadioDesign> designs, Pace pace, int seed)
{
    public const int LeastRounds = 2, MostRounds = 6;

    private readonly Dictionary<BenchRadio, List<Heard>> heard = UsersOf(bench)
        .ToDictionary(user => user, _ => new List<Heard>());
    private readonly HashSet<Sender> tooLoud = [];

    /// <summary>Those whose output is to be measured: a power meter's table is better.</summary>
    public static IEnumerable<BenchRadio> UsersOf(Bench bench) =>
        bench.Users.Where(user => bench.File.CabledPath is not null && user.Spec.OutputTable is null);

    public IReadOnlyList<Heard>? Of(BenchRadio user) => heard.GetValueOrDefault(user);

    /// <summary>Hears every setting once more, on the next link.</summary>
    public void Round(int round, Action<double> progress)
    {
        var users = heard.Keys.ToArray();
        var noisesW = Listen(round, [.. users.Select(user => new Sender(user, Point.Sleep))]);
        var queues = Array.ConvertAll(users, user => designs[user.Index].ToHear
            .Select(point => new Sender(user, point)).Except(tooLoud).Shuffled(Seeded.Random(seed, user.Index, -1 - round)));
        var length = queues.Max(queue => queue.Length);
        for (var step = 0; step < length; step++)
        {
            progress((double)step / length);
            Sender[] senders = [.. queues.Where(queue => step < queue.Length).Select(queue => queue[step])];
            foreach (var (sender, together) in senders.Zip(Listen(round, senders)))
            {
                var receivedW = together == Shot.Saturated && senders.Length > 1 ? Listen(round, [sender])[0] : together;
                var noiseW = noisesW[Array.IndexOf(users, sender.User)];
                if (receivedW == Shot.Saturated)
                {
                    tooLoud.Add(sender);
                }
                else if (noiseW != Shot.Saturated)
                {
                    heard[sender.User]
                        .Add(new Heard(sender.Point.SettingsW[0], sender.Point.TotalW, round, receivedW - noiseW, noiseW));
                }
            }
        }
    }

    /// <param name="senders">In the bench's order.</param>
    private IReadOnlyList<double> Listen(int round, Sender[] senders)
    {
        var points = senders.ToDictionary(
            sender => sender.User, sender => sender.Point with { FirstLink = round % sender.User.Links });
        var chains = points.Select(pair => pair.Key.FirstLink + pair.Value.FirstLink).ToHashSet();
        var setting = Point.ToSetting(bench, radio => points.GetValueOrDefault(radio, Point.Sleep)).Receive(chains.Contains);
        setting.Cabled = true;
        return recorder.Take(setting, new Probe(pace.Settle, pace.Listen, WidestRange: true, Listen: true)).Shots[0].ReceivedW;
    }

    private sealed record Sender(BenchRadio User, Point Point);
}
