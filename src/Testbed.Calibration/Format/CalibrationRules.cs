using Testbed.Files;

namespace Testbed.Calibration.Format;

/// <summary>What makes a calibration sound, whichever bench it is used on.</summary>
internal sealed class CalibrationRules(string source, string radioField)
{
    private const int MostPoints = 9_999;
    private const double Largest = 1e9;

    public static void Check(CalibrationFile file)
    {
        if (file.Radios.Count == 0)
        {
            throw new InputException($"{file.Source}: radios is empty. Calibrate again.");
        }

        var names = new HashSet<string>();
        foreach (var (index, radio) in file.Radios.Index())
        {
            var rules = new CalibrationRules(file.Source, $"radios[{index}]");
            rules.Require(names.Add(radio.Name), "name", $"is '{radio.Name}' a second time. Remove one of the two radios.");
            rules.CheckEstimates(radio);
            rules.CheckTables(radio);
            rules.CheckRails(radio);
        }
    }

    private void CheckEstimates(RadioCalibration radio)
    {
        foreach (var (field, estimate) in radio.Estimates().Append(("line_p_dyn_w", radio.LinePDynW)))
        {
            // A table's straight line may cross zero. Such a line is only refused when a run is to use it.
            Require(
                estimate is null or { Value: >= 0 and <= Largest } || (field == "p_fixed_w" && estimate.Value < 0),
                $"{field}.value",
                "must be from 0 to 1e9.");
            Require(estimate is null or { U95: >= 0 }, $"{field}.u95", "must not be negative.");
        }

        Require(
            radio.PaEfficiency is null or { Value: >= 1e-12 },
            "pa_efficiency.value",
            "must be above 0. Write null for an amplifier that draws nothing.");
        Require(radio is not { Role: RadioRole.Ap, Model: DrawModel.Curve }, "model", "must be \"linear\" for an access point.");
    }

    private void CheckTables(RadioCalibration radio)
    {
        Require(
            radio.Model == DrawModel.Linear || radio.Curve.Count > 0,
            "curve",
            "is empty, and model is \"curve\". Calibrate again.");
        Require(radio.Curve.Count <= MostPoints, "curve", $"has over {MostPoints} points. Thin it out.");
        foreach (var (index, point) in radio.Curve.Index())
        {
            Require(
                point.RfW > (index == 0 ? 0 : radio.Curve[index - 1].RfW),
                $"curve[{index}].rf_w",
                "must be above 0 and above the point before it.");
            Require(point.SupplyW is >= 0 and <= Largest, $"curve[{index}].supply_w", "must be from 0 to 1e9.");
        }

        Require(
            radio.Compression is null or { FullW: > 0, Linear: > -10 and < 10, Square: > -10 and < 10 },
            "compression",
            "is out of range. Calibrate again.");
        foreach (var (index, setting) in radio.Settings.Index())
        {
            var floorW = index == 0 ? 0 : radio.Settings[index - 1].SettingW;
            Require(
                setting.SettingW > floorW, $"settings[{index}].setting_w", "must be above 0 and above the setting before it.");
            Require(
                setting.RfW is > 0 and <= Largest,
                $"settings[{index}].rf_w",
                "must be above 0. Remove a setting that gives no output.");
        }
    }

    private void CheckRails(RadioCalibration radio)
    {
        foreach (var (index, rail) in radio.Rails.Index())
        {
            Require(rail.CurrentGain is > 0.5 and < 2, $"rails[{index}].current_gain", "must be near 1.");
            Require(rail.BusGain is > 0.5 and < 2, $"rails[{index}].bus_gain", "must be near 1.");
        }
    }

    private void Require(bool holds, string field, string complaint)
    {
        if (!holds)
        {
            throw new InputException($"{source}: {radioField}.{field} {complaint}");
        }
    }
}
