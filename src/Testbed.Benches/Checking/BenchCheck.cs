using Testbed.Benches.Measuring;
using Testbed.Files.Units;
using Testbed.Hardware;
using Testbed.Hardware.Protocol;

namespace Testbed.Benches.Checking;

/// <summary>
/// Walks a bench, one radio at a time. Each user goes only as loud as it must to be heard. Full power comes last, and only once
/// the monitors are proven, since it is they that guard against over-current.
/// </summary>
internal sealed class BenchCheck(Bench bench, Action<string>? progress = null)
{
    private readonly Probe probe = new(bench);
    private readonly List<Finding> findings = [];
    private readonly Dictionary<BenchRadio, Response> responses = [];

    public List<Finding> Run()
    {
        findings.AddRange(
            bench.Radios.Select(radio => new Finding(radio.Name, "identity", Severity.Ok, radio.Identity.ToString())));
        try
        {
            var asleep = probe.AllAsleep();
            responses[bench.Ap] = new Response(asleep, probe.Listening(), 0);
            if (responses[bench.Ap].Loaded.Received.Any(reception => reception.Saturated))
            {
                Add(
                    bench.Ap, "saturated", Severity.Error,
                    "it is saturated while every user is silent. Find the other transmitter, or lower its gain.");
            }

            foreach (var user in bench.Users)
            {
                RaiseUntilHeard(user);
            }

            findings.AddRange(RailWiring.Judge(responses));
            if (!findings.Exists(finding => finding.Severity == Severity.Error))
            {
                foreach (var user in bench.Users)
                {
                    RaiseToFullPower(user);
                }

                findings.AddRange(bench.Radios.SelectMany(radio => RailFitness.Judge(radio, responses[radio])));
            }
        }
        catch (OverCurrentException e)
        {
            findings.Add(new Finding(e.Device, "range", Severity.Error, e.Detail));
        }
        catch (DisturbanceException e) when (e.Cause is Disturbance.MonitorOverRange or Disturbance.MonitorStuck)
        {
            findings.Add(
                new Finding(e.Device, e.Cause == Disturbance.MonitorStuck ? "stuck" : "range", Severity.Error, e.Detail));
        }

        bench.Sleep();
        var passing = bench.TakeFaults().Where(fault => fault.Cause != Disturbance.MonitorOverRange);
        foreach (var faults in passing.GroupBy(fault => fault.Device))
        {
            findings.Add(new Finding(faults.Key, "faults", Severity.Warning,
                $"{faults.Count()} in this check, the first: {faults.First().Message} Check its cables and supply."));
        }

        return findings;
    }

    private static string Dbm(double powerW) => $"{Level.Nearest(powerW)} dBm";

    private void Add(BenchRadio radio, string check, Severity severity, string message) =>
        findings.Add(new Finding(radio.Name, check, severity, message));

    private void RaiseUntilHeard(BenchRadio user)
    {
        progress?.Invoke($"Raising {user.Name} until it is heard");
        var silence = probe.Listening();
        foreach (var powerW in Probe.Ladder(user))
        {
            responses[user] = new Response(silence, probe.Sending(user, powerW), powerW);
            if (probe.Hears(user, responses[user].Loaded, silence))
            {
                Add(user, "heard", Severity.Ok, $"{bench.Ap.Name} hears it at {Dbm(powerW)} a link.");
                return;
            }
        }

        Add(user, "heard", Severity.Warning,
            $"{bench.Ap.Name} does not hear it even at {Dbm(responses[user].LinkPowerW)} a link, "
            + $"near {Dimension.Frequency.Format(bench.File.Plan.CentreHz(user.FirstLink), 7)}. "
            + "Check its antenna or cable, and the attenuation.");
    }

    private void RaiseToFullPower(BenchRadio user)
    {
        progress?.Invoke($"Raising {user.Name} to full power");
        foreach (var powerW in Probe.Ladder(user).Where(powerW => powerW > responses[user].LinkPowerW))
        {
            if (IsSaturating(responses[user].Loaded))
            {
                break;
            }

            responses[user] = responses[user] with { Loaded = probe.Sending(user, powerW), LinkPowerW = powerW };
        }

        if (IsSaturating(responses[user].Loaded))
        {
            Add(user, "saturated", Severity.Warning, $"it saturates {bench.Ap.Name} at {Dbm(responses[user].LinkPowerW)} a link, "
                + "so it was raised no further. Add attenuation, or lower max_link_power.");
        }
    }

    private static bool IsSaturating(Measurement measurement) => measurement.Received.Any(reception => reception.Saturated);
}

/// <summary>The whole bench with one radio asleep, and with that radio at work.</summary>
internal sealed record Response(Measurement Asleep, Measurement Loaded, double LinkPowerW);
