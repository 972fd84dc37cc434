using Testbed.Calibration.Tests.Support;
using Testbed.Files;

namespace Testbed.Calibration.Tests.Format;

internal sealed class CalibrationFileTests
{
    private const string Least = """
        { "format_version": 1, "radios": [
          { "name": "ue1", "role": "user", "model": "curve", "p_idle_w": null, "p_sta_w": { "value": 0.1 }, "p_dyn_w": null,
            "pa_efficiency": { "value": 0.3, "u95": 0.01 },
            "curve": [ { "rf_w": 0.01, "supply_w": 0.2 }, { "rf_w": 0.02, "supply_w": 0.3 } ] } ] }
        """;

    [Test]
    public void What_is_saved_is_read_back_to_the_last_digit_with_its_raw_samples()
    {
        var text = Calibrations.Of(Rig.Shipped("sim-small")).ToJson();
        var read = CalibrationFile.Parse(text, "saved.json");
        Assert.That(read.ToJson(), Is.EqualTo(text));
        Assert.That(
            read.Radios.SelectMany(radio => radio.Samples).Select(sample => sample.Readings),
            Is.Not.Empty.And.All.Not.Empty);
    }

    [Test]
    public void Every_file_that_was_there_is_kept()
    {
        using var folder = new TempFolder();
        var (path, file) = (folder.Write("lab.json", "first"), CalibrationFile.Parse(Least, "least.json"));
        Assert.That(File.ReadAllText(file.Save(path)!), Is.EqualTo("first"));
        Assert.That(file.Save(path), Is.EqualTo(folder.PathOf("lab.old-2.json")));
        Assert.That(CalibrationFile.Load(path).Radio().PStaW!.Value, Is.EqualTo(0.1));
    }

    [TestCase("\"format_version\": 1", "\"format_version\": 2", "Update Testbed")]
    [TestCase("\"format_version\": 1,", "", "not a calibration")]
    [TestCase("\"p_sta_w\"", "\"p_stat_w\"", "radios[0] lacks 'p_sta_w'")]
    [TestCase("{ \"value\": 0.1 }", "0.1", "line 2: radios[0].p_sta_w must be as in")]
    [TestCase("{ \"value\": 0.1 }", "{ \"u95\": 0.1 }", "radios[0].p_sta_w lacks 'value'")]
    [TestCase("0.1 }", "-0.1 }", "radios[0].p_sta_w.value must be from 0")]
    [TestCase("0.1 }", "1e999 }", "radios[0].p_sta_w.value is too large")]
    [TestCase("0.1 }", "\"NaN\" }", "radios[0].p_sta_w.value")]
    [TestCase("0.1 }", "0.1, \"value\": 0.2 }", "twice")]
    [TestCase("\"value\": 0.3", "\"value\": 0", "pa_efficiency.value must be above 0")]
    [TestCase("\"model\": \"curve\"", "\"model\": \"cubic\"", "\"linear\" or \"curve\"")]
    [TestCase("\"rf_w\": 0.02", "\"rf_w\": 0.01", "curve[1].rf_w")]
    [TestCase("\"curve\": [", "\"curve\": [ null,", "curve[0] is null")]
    [TestCase("\"ue1\"", "null", "radios[0].name")]
    [TestCase("\"ue1\"", "\"\\ud800\"", "radios[0].name")]
    [TestCase("\"name\"", "\"\\ud800\": 1, \"name\"", "not valid")]
    [TestCase("] } ] }", "]", "line 4: this is not valid JSON")]
    public void A_spoilt_file_is_refused_with_its_field(string good, string bad, string words) => Assert.That(
        () => CalibrationFile.Parse(Least.Replace(good, bad), "lab.json"),
        Throws.TypeOf<InputException>().With.Message.StartWith("lab.json").And.Message.Contain(words));
}
