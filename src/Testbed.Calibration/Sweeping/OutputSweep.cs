using Testbed.Benches;
using Testbed.Calibration.Fitting;
using Testbed.Calibration.Statistics;

namespace Testbed.Calibration.Sweeping;

/// <summary>Hears each user's settings over the cabled path, one link a user, and all users at once unless that saturates the receiver.</summary>
internal sealed class OutputSweep(Bench bench, Recorder recorder, IReadOnlyList<RadioDesign> designs, Pace pace, int seed)
{
    public const int LeastRounds = 2, MostRounds = 6;

    private readonly Dictionary<BenchRadio, List<Heard>> heard = UsersOf(bench).ToDictionary(user => user, _ => new List<Heard>());
    private readonly HashSet<(BenchRadio User, double SettingW)> tooLoud = [];

    public int Length => heard.Keys.Select(user => designs[user.Index].SettingsW.Length).DefaultIfEmpty().Max();

    /// <summary>Those whose output is to be measured: a power meter's table is better.</summary>
    public static IEnumerable<BenchRadio> UsersOf(Bench bench) =>
        bench.Users.Where(user => bench.File.CabledPath is not null && user.Spec.OutputTable is null);

    public IReadOnlyList<Heard>? Of(BenchRadio user) => heard.GetValueOrDefault(user);

    /// <summary>Hears every setting once more, on the next link.</summary>
    public void Round(int round, Action<double> progress)
    {
        var users = heard.Keys.ToArray();
        var noisesW = Listen(round, [.. users.Select(user => (user, 0.0))]);
        var orders = Array.ConvertAll(users, user => designs[user.Index].SettingsW.Shuffled(Seeded.Random(seed, user.Index, -1 - round)));
        for (var step = 0; step < Length; step++)
        {
            progress((double)step / Length);
            (BenchRadio User, double SettingW)[] senders =
            [
                .. users.Zip(orders).Where(pair => step < pair.Second.Length).Select(pair => (pair.First, pair.Second[step])).Except(tooLoud),
            ];
            foreach (var (sender, together) in senders.Zip(senders.Length > 0 ? Listen(round, senders) : []))
            {
                var receivedW = together == Shot.Saturated && senders.Length > 1 ? Listen(round, [sender])[0] : together;
                var noiseW = noisesW[Array.IndexOf(users, sender.User)];
                if (receivedW == Shot.Saturated)
                {
                    tooLoud.Add(sender);
                }
                else if (noiseW != Shot.Saturated)
                {
                    heard[sender.User].Add(new Heard(sender.SettingW, round, receivedW - noiseW, noiseW));
                }
            }
        }
    }

    /// <param name="senders">In the bench's order. A setting of 0 only listens.</param>
    private IReadOnlyList<double> Listen(int round, (BenchRadio User, double SettingW)[] senders)
    {
        var setting = new BenchSetting(bench) { Cabled = true };
        foreach (var (user, settingW) in senders.Where(sender => sender.SettingW > 0))
        {
            setting.Wake(user, [.. Enumerable.Range(0, user.Links).Select(link => link == round % user.Links ? settingW : 0)]);
        }

        var chains = senders.Select(sender => sender.User.FirstLink + (round % sender.User.Links)).ToHashSet();
        return recorder.Take(setting.Receive(chains.Contains), new Probe(pace.Settle, pace.Listen, WidestRange: true, Listen: true)).Shots[0].ReceivedW;
    }
}
