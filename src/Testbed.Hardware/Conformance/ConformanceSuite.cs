using Testbed.Hardware.Conformance.Clauses;
using Testbed.Hardware.Protocol;
using Testbed.Hardware.Radios;
using Testbed.Hardware.Timing;

namespace Testbed.Hardware.Conformance;

/// <summary>Tests a front-end against firmware-interface/protocol.md, and leaves it asleep however that ends.</summary>
internal sealed class ConformanceSuite
{
    private const int MostTries = 4;
    private const int MostLinks = 2;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(300);

    private readonly Wire wire;
    private readonly ConformanceOptions options;
    private readonly List<CheckResult> results = [];
    private TimeSpan busy;
    private string? identity;
    private FrequencyPlan? plan;

    private ConformanceSuite(Wire wire, ConformanceOptions options) => (this.wire, this.options) = (wire, options);

    /// <summary>In the order of their clauses.</summary>
    public static IReadOnlyList<Check> Checks { get; } =
    [
        .. LineChecks.All.Concat(WrapperChecks.All).Concat(SafetyChecks.All).Concat(StateChecks.All).Concat(TransmitChecks.All)
            .Concat(ReceiveChecks.All).Concat(OptionChecks.All).OrderBy(check => check.Clause, StringComparer.Ordinal),
    ];

    /// <exception cref="HardwareException">Nothing there speaks the protocol at all.</exception>
    public static ConformanceReport Run(
        string name, RadioConnection connection, BenchClock clock, ConformanceOptions options, CancellationToken stop = default)
    {
        try
        {
            using var channel = connection.Open();
            var suite = new ConformanceSuite(new Wire(channel, connection, clock) { Stop = stop }, options);
            bool asleep;
            try
            {
                var capabilities = suite.wire.Greet(connection.BootTime)
                    ?? throw new HardwareException(name, Silence(suite.wire));
                suite.RunChecks(capabilities, clock);
            }
            finally
            {
                asleep = suite.PutToSleep();
            }

            return new ConformanceReport(
                suite.identity, suite.plan, asleep, [.. suite.results.OrderBy(r => r.Clause, StringComparer.Ordinal)]);
        }
        catch (IOException e)
        {
            throw new HardwareException(name, $"{e.Message}.", e);
        }
    }

    private static string Silence(Wire wire) =>
        $"SYST:CAP? got {(wire.LastHeard == "" ? "no answer" : Wire.Quote(wire.LastHeard))}. "
        + "Check the power, cable, baud rate and firmware.";

    private static (CheckOutcome Outcome, string? Detail) Attempt(Check check, Trial trial)
    {
        try
        {
            if (check != SafetyChecks.AfterRestart)
            {
                trial.Reset();
            }

            check.Run(trial);
            return (CheckOutcome.Passed, null);
        }
        catch (CheckEndedException e)
        {
            return (e.Outcome, e.Message);
        }
    }

    private void RunChecks(string capabilities, BenchClock clock)
    {
        Capabilities limits;
        try
        {
            limits = StateChecks.ReadCapabilities(capabilities);
        }
        catch (FormatException e)
        {
            Record(StateChecks.HasCapabilities, CheckOutcome.Failed, $"{Wire.Quote(capabilities)}: {e.Message}.");
            GiveUp("its capabilities cannot be used.");
            return;
        }

        busy = TimeSpan.FromMilliseconds(limits.BusyMs);
        var chosen = options.ChoosePlan(limits);
        int[] linkLimits = [MostLinks, chosen.Links, limits.TxLinks, limits.RxLinks];
        plan = chosen with { Links = linkLimits.Where(links => links > 0).Min() };
        options.Starting?.Invoke(plan, limits);
        wire.Write("*IDN?\n");
        identity = wire.ReadLine(Patience);

        // The state after a restart can only be seen before the first reset.
        var trial = new Trial(wire, clock, limits, plan, options);
        if (!Checks.OrderBy(check => check != SafetyChecks.AfterRestart).All(check => RunCheck(check, trial)))
        {
            GiveUp("the front-end had stopped answering.");
        }
    }

    /// <summary>False if the front-end no longer answers afterwards.</summary>
    private bool RunCheck(Check check, Trial trial)
    {
        for (var tries = 1; ; tries++)
        {
            var (outcome, detail) = Attempt(check, trial);
            var wentWrong = outcome is CheckOutcome.Failed or CheckOutcome.Inconclusive;
            var heldUp = wentWrong && trial.FedTooLate;
            if (wentWrong)
            {
                // It may be radiating what it should have refused.
                PutToSleep();
            }

            var answers = !wentWrong || wire.Greet(Patience + busy) is not null;
            if (heldUp && answers && tries < MostTries)
            {
                continue;
            }

            (outcome, detail) = heldUp && answers
                ? (CheckOutcome.Inconclusive, $"exchanges were too slow to keep the watchdog fed, and then {detail}")
                : (outcome, detail);
            Record(check, outcome, detail);
            return answers;
        }
    }

    private void GiveUp(string reason)
    {
        foreach (var check in Checks.Where(check => !results.Exists(result => result.Title == check.Title)))
        {
            Record(check, CheckOutcome.Inconclusive, reason);
        }
    }

    private void Record(Check check, CheckOutcome outcome, string? detail)
    {
        results.Add(new CheckResult(check.Clause, check.Title, outcome, detail));
        options.Checked?.Invoke(results[^1]);
    }

    // Two commands, bare and so with the least to go wrong, since either may be what is broken. It works on after a cancellation.
    private bool PutToSleep()
    {
        var stop = wire.Stop;
        wire.Stop = CancellationToken.None;
        try
        {
            wire.Write("\nMODE SLEEP\n");
            wire.SkipTo(line => line == "OK", Pause + busy);
            wire.Write("*RST\n");
            wire.SkipTo(line => line == "OK", Pause + busy);
            wire.Write("MODE?\n");
            return wire.SkipTo(line => line == "SLEEP", Patience + busy) is not null;
        }
        catch (IOException)
        {
            return false;
        }
        finally
        {
            wire.Stop = stop;
        }
    }
}
