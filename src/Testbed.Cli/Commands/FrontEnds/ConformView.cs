using Testbed.Cli.Shell;
using Testbed.Files.Units;
using Testbed.Hardware.Conformance;
using Testbed.Hardware.Protocol;

namespace Testbed.Cli.Commands.FrontEnds;

/// <summary>What <c>conform</c> prints: a line for each check as it ends, and then the verdict.</summary>
internal sealed class ConformView(Terminal terminal, bool allowTransmit)
{
    public void Starting(FrequencyPlan plan, Capabilities limits)
    {
        var links = string.Join(
            " and ", Enumerable.Range(0, plan.Links).Select(link => Dimension.Frequency.Format(plan.CentreHz(link), 10)));
        terminal.Note(allowTransmit && limits.TxLinks > 0
            ? $"Transmitting on {links}, at {limits.MinLevel} dBm. A broken front-end may send more."
            : $"Testing on {links}, without transmitting.");
    }

    public void Checked(CheckResult result)
    {
        if (terminal.Json)
        {
            return;
        }

        var word = result.Outcome == CheckOutcome.Failed ? "FAILED" : result.Outcome.ToString().ToLowerInvariant();
        terminal.Line($"{result.Clause}  {word,-12}  {result.Title}");
        if (result.Detail is { } detail)
        {
            terminal.Line($"{"",21}{char.ToUpperInvariant(detail[0])}{detail[1..]}");
        }
    }

    public void Finished(ConformanceReport report)
    {
        var (passed, failed) = (report.Count(CheckOutcome.Passed), report.Count(CheckOutcome.Failed));
        var (skipped, inconclusive) = (report.Count(CheckOutcome.Skipped), report.Count(CheckOutcome.Inconclusive));
        var summary = new
        {
            report.Verdict,
            report.Identity,
            AllowTransmit = allowTransmit,
            report.Plan,
            report.LeftAsleep,
            Passed = passed,
            Failed = failed,
            Skipped = skipped,
            Inconclusive = inconclusive,
            report.FailedClauses,
            report.Checks,
        };
        terminal.Result(summary, () =>
        {
            var verdict = report.Verdict switch
            {
                "fail" => $"breaks clause{(report.FailedClauses.Count > 1 ? "s" : "")} {string.Join(", ", report.FailedClauses)}",
                "pass" => "conforms in all that was tested",
                _ => "could not be judged",
            };
            terminal.Line("");
            terminal.Line($"{report.Identity ?? "The front-end"} {verdict}.");
            terminal.Line($"{passed} passed, {failed} failed, {inconclusive} inconclusive, {skipped} skipped.");
        });
    }
}
