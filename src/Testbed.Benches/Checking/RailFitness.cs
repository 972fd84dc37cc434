using Testbed.Files.Units;

namespace Testbed.Benches.Checking;

/// <summary>
/// Judges a radio's monitors at its heaviest load: their range, their resolution, and whether the draw can be true.
/// </summary>
internal static class RailFitness
{
    private const double Headroom = 0.9;
    private const double FewestSteps = 50;
    private const double FewSteps = 200;
    private const double MostSag = 0.1;

    public static IEnumerable<Finding> Judge(BenchRadio radio, Response response)
    {
        var loaded = radio.Rails.Select((_, rail) => RailLevel.Of(response.Loaded, radio, rail)).ToArray();
        var asleep = radio.Rails.Select((_, rail) => RailLevel.Of(response.Asleep, radio, rail)).ToArray();
        foreach (var (index, rail) in radio.Rails.Index())
        {
            var (currentA, device) = (loaded[index].CurrentA, rail.Spec.Device);
            var seen =
                $"{Dimension.Current.Format(currentA, 3)} at most, "
                + $"of the {Dimension.Current.Format(rail.LimitA, 3)} that it can read.";
            var mend = currentA > Headroom * rail.LimitA ? " Use a smaller shunt."
                : currentA > Headroom * rail.Spec.MaxCurrentA ? " That is near max_current: raise it."
                : null;
            yield return new Finding(device, "range", mend is null ? Severity.Ok : Severity.Warning, seen + mend);
            if (loaded[index].BusV < (1 - MostSag) * asleep[index].BusV)
            {
                var (fromV, toV) = (asleep[index].BusV, loaded[index].BusV);
                yield return new Finding(device, "sag", Severity.Warning,
                    $"the rail sags from {Dimension.Voltage.Format(fromV, 3)} to {Dimension.Voltage.Format(toV, 3)}. "
                    + "Use a stronger supply, thicker wire or a smaller shunt.");
            }
        }

        var drawW = loaded.Sum(level => level.PowerW);
        var stepW = radio.Rails.Select((rail, index) => rail.Accuracy.CurrentStepA * loaded[index].BusV).Max();
        var coarse = drawW < FewSteps * stepW;
        yield return new Finding(
            radio.Name,
            "resolution",
            drawW < FewestSteps * stepW ? Severity.Error : coarse ? Severity.Warning : Severity.Ok,
            $"it draws {Dimension.Power.Format(drawW, 3)} at most, "
            + $"measured in steps of {Dimension.Power.Format(stepW, 2)}.{(coarse ? " Use a larger shunt." : "")}");

        var rfW = radio.IsAp ? 0 : response.LinkPowerW * Probe.LinksAt(radio, response.LinkPowerW);
        if (!radio.Driver.Capabilities.RelativeScale
            && rfW > drawW - asleep.Sum(level => level.PowerW) + loaded.Sum(level => level.NoiseW))
        {
            yield return new Finding(radio.Name, "implausible", Severity.Error,
                $"it seems to send {Dimension.Power.Format(rfW, 3)} on a draw of {Dimension.Power.Format(drawW, 3)}. "
                + "Check the shunt's value (R010 is 10 mOhm, R100 is 100 mOhm), and that every rail is listed.");
        }
    }
}
