using System.Buffers.Text;
using Testbed.Hardware.Protocol;
using static Testbed.Hardware.Protocol.ErrorCode;

namespace Testbed.Hardware.Conformance.Clauses;

/// <summary>Sections 7 and 8, which a front-end may lack.</summary>
internal static class OptionChecks
{
    public static IEnumerable<Check> All =>
    [
        new("1.6", "Optional commands that it does not offer are unknown", Lacking),
        new("7.1", "I2C:XFER keeps its limits, and reports an absent device", I2cLimits),
        new("7.1", "I2C:XFER reads from a device", I2cRead),
        new("8.1", "The path reads back, and a change drops the measurement", Paths),
        new("8.2", "RX:PEAK? and RX:OFFS? give frequencies or NONE", Peaks),
        new("8.3", "Samples are kept on request, and read in base64", Samples),
    ];

    private static void Lacking(Trial trial)
    {
        var limits = trial.Limits;
        (bool Offered, string Request)[] options =
        [
            (limits.HasI2c, "I2C:XFER 40,,0"),
            (limits.HasCable, "RX:PATH?"),
            (limits.SearchHz > 0, "RX:PEAK?"),
            (limits.HasIq, "RX:KEEP OFF"),
        ];
        Trial.SkipUnless(options.Any(option => !option.Offered), "it offers them all.");
        foreach (var (_, request) in options.Where(option => !option.Offered))
        {
            trial.Refused(request, Unknown);
        }
    }

    /// <summary>The first of the monitors' addresses that answers, or that does not. Nothing is written to any device.</summary>
    private static string? FindAddress(Trial trial, bool present)
    {
        Trial.SkipUnless(trial.Limits.HasI2c, "it has no I2C.");
        return Enumerable.Range(0x40, 16).Select(address => $"{address:X2}").FirstOrDefault(address =>
        {
            var reply = trial.Ask($"I2C:XFER {address},,0");
            Trial.Require(
                reply == "OK" || Trial.IsError(reply, Nack), $"addressing 0x{address} got {Wire.Quote(reply)}, not OK or NACK.");
            return reply == "OK" == present;
        });
    }

    private static void I2cLimits(Trial trial)
    {
        var absent = FindAddress(trial, present: false);
        Trial.Require(absent is not null, "every address from 0x40 to 0x4F was acknowledged.");
        trial.Refused($"I2C:XFER {absent},,2", Nack);
        trial.Refused($"I2C:XFER {absent},0a01020304050607,8", Nack);
        foreach (var outside in new[] { "07,,0", "78,,0", $"{absent},,9", $"{absent},,-1", $"{absent},000102030405060708,0" })
        {
            trial.Refused($"I2C:XFER {outside}", ErrorCode.Range);
        }

        foreach (var malformed in new[] { $"{absent},0,0", $"{absent},0G,0", $"0{absent},,0", $"{absent},0" })
        {
            trial.Refused($"I2C:XFER {malformed}", Syntax);
        }
    }

    private static void I2cRead(Trial trial)
    {
        var present = FindAddress(trial, present: true);
        Trial.SkipUnless(present is not null, "no monitor answers from 0x40 to 0x4F.");
        var reply = trial.Ask($"I2C:XFER {present},,2");
        Trial.Require(reply.Length == 4 && reply.All(char.IsAsciiHexDigitUpper), $"reading 2 bytes got {Wire.Quote(reply)}.");
    }

    private static void Paths(Trial trial)
    {
        Trial.SkipUnless(trial.Limits.HasCable, "it has no RF switch.");
        ReceiveChecks.Listen(trial);
        foreach (var path in new[] { "CABLE", "AIR" })
        {
            Trial.Given(() => trial.Expect("RX:INIT 1"));
            trial.Expect($"RX:PATH {path}");
            trial.Expect("RX:PATH?", path);
            trial.Refused("RX:FETC?", State);
        }

        trial.Refused("RX:PATH BOTH", Syntax);
    }

    private static void Peaks(Trial trial)
    {
        Trial.SkipUnless(trial.Limits.SearchHz > 0, "it does not search for carriers.");
        ReceiveChecks.Listen(trial);
        trial.Refused("RX:PEAK?", State);
        trial.Refused("RX:OFFS?", State);
        Trial.Given(() => ReceiveChecks.Measure(trial, 20));
        foreach (var (request, count) in new[] { ("RX:PEAK?", 1), ("RX:OFFS?", trial.Plan.Links) })
        {
            var reply = trial.Ask(request);
            Trial.Require(
                reply.Split(',') is var items
                    && items.Length == count && items.All(item => item == "NONE" || WireInteger.Parse(item) is not null),
                $"{request} got {Wire.Quote(reply)}, not {count} of: an integer, NONE.");
        }
    }

    private static void Samples(Trial trial)
    {
        Trial.SkipUnless(trial.Limits.HasIq, "it keeps no samples.");
        ReceiveChecks.Listen(trial);
        Trial.Given(() => ReceiveChecks.Measure(trial, 20));
        trial.Refused("RX:IQ?", State);
        trial.Expect("RX:KEEP ON");
        Trial.Given(() => ReceiveChecks.Measure(trial, 20));
        var summary = trial.Ask("RX:IQ?");
        var numbers = Array.ConvertAll(summary.Split(','), item => WireInteger.Parse(item));
        Trial.Require(numbers is [> 0, > 0, not null], $"RX:IQ? got {Wire.Quote(summary)}, not samples,rate,centre.");
        var sample = trial.Ask("RX:IQ? 0,1");
        Trial.Require(
            Base64.IsValid(sample, out var bytes) && bytes == 8,
            $"one sample came as {Wire.Quote(sample)}, not as 8 bytes in base64.");
        foreach (var outside in new[] { "0,0", "0,1025", $"{numbers[0]},1" })
        {
            trial.Refused($"RX:IQ? {outside}", ErrorCode.Range);
        }
    }
}
