using Testbed.Benches.Specs;
using Testbed.Files;
using Testbed.Hardware.Protocol;

namespace Testbed.Benches.Safety;

/// <summary>
/// The powers that a user's hardware has and its bench file allows. Nothing reaches a transmitter but through here.
/// </summary>
internal sealed class PowerRange
{
    private const double Slack = 1 + 1e-8;

    private readonly RadioSpec radio;
    private readonly Capabilities hardware;
    private readonly Level top;

    public PowerRange(BenchFile file, RadioSpec radio, Capabilities hardware)
    {
        (this.radio, this.hardware) = (radio, hardware);

        // Separate amplifiers each get an equal share of the radio's cap, so that any choice of links keeps it.
        var totalW = Math.Min(file.Limits.MaxRadioPowerW, hardware.SharedTotal?.Watts ?? double.PositiveInfinity);
        var shareW = hardware.SharedTotal is null ? totalW / radio.Links : totalW;
        var allowed = Level.AtMost(Math.Min(shareW, file.Limits.MaxLinkPowerW));
        if (allowed.CentiDbm < hardware.MinLevel.CentiDbm)
        {
            throw new InputException(
                $"{file.Path}: the limits leave {radio.Name} {allowed} dBm a link, "
                + $"and its lowest level is {hardware.MinLevel} dBm. Raise the limit, add attenuation, or use fewer links.");
        }

        top = hardware.RoundDown(allowed);
        var count = ((top.CentiDbm - hardware.MinLevel.CentiDbm) / hardware.StepCentiDb) + 1;
        var lowest = hardware.MinLevel.CentiDbm;
        LevelsW = [.. Enumerable.Range(0, count).Select(step => new Level(lowest + (step * hardware.StepCentiDb)).Watts)];
        MaxTotalW = Math.Min(totalW, radio.Links * top.Watts);
    }

    public IReadOnlyList<double> LevelsW { get; }

    public double MaxTotalW { get; }

    public Level? RoundDown(double powerW) => Level.AtMost(powerW) is var level && level.CentiDbm >= hardware.MinLevel.CentiDbm
        ? hardware.RoundDown(level.CentiDbm > top.CentiDbm ? top : level)
        : null;

    /// <exception cref="ArgumentException">
    /// A power, or their total, is outside the range. Nothing is clamped silently.
    /// </exception>
    public Level?[] ToLevels(IReadOnlyList<double> powersW)
    {
        var levels = new Level?[radio.Links];
        var totalW = 0.0;
        for (var link = 0; link < levels.Length; link++)
        {
            if (powersW[link] != 0)
            {
                levels[link] = (powersW[link] <= LevelsW[^1] * Slack && powersW[link] > 0 ? RoundDown(powersW[link]) : null)
                    ?? throw new ArgumentException(
                        $"{radio.Name} link {link}: {powersW[link]} W is outside {LevelsW[0]} W to {LevelsW[^1]} W.");
                totalW += levels[link]!.Value.Watts;
            }
        }

        return totalW <= MaxTotalW * Slack
            ? levels
            : throw new ArgumentException($"{radio.Name}: {totalW} W in all is over its cap of {MaxTotalW} W.");
    }
}
