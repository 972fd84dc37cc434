using Testbed.Calibration.Tables;
using Testbed.Files;

namespace Testbed.Calibration.Tests.Tables;

/// <summary>Every table here says that a radio draws 100.5 mW + p / 0.25.</summary>
[SetCulture("de-DE")]
public sealed class TableReadingTests
{
    private const string Plain = "tx_dbm,supply_mw\n0,104.5\n10,140.5\n20,500.5\n";

    [TestCase(Plain)]
    [TestCase("TX_DBM;SUPPLY_MW\n0;104,5\n10;140,5\n20;500,5")]
    [TestCase("sep=;\ntx_dbm;supply_mw;\n0,0;104,5;\n10,0;140,5;\n20,0;500,5;\n;;\n")]
    [TestCase("Power (mW)\tTx power [dBm]\n104.5\t0\n\n140.5\t10\n500.5\t20\n")]
    [TestCase("# rf[dBm]   supply [W]\n   0   0.1045\n  10   0.1405\n# changed the cable\n  20   5.005E-1\n")]
    [TestCase("\"RF out, dBm\",\"DC power, mW\"\n\"0\",\"104,5\"\n\"10\",\"140,5\"\n\"20\",\"500,5\"\n")]
    [TestCase(
        "Sweep of board 7\nDate,2024-05-01\nMeter,FPC1500,1328,1.80\n\ntx_dbm, supply_mw, note\n0, 104.5, cold\n10, "
            + "140.5,\n20, 500.5, hot\n"
    )]
    [TestCase("Output,Supply\ndBm,mW\n0,104.5\n10,140.5\n20,500.5\n")]
    [TestCase("TxPower_mW,Bus voltage[V],Shunt[mV],Current[\u00B5A]\n1,5,2,20900\n10,5,3,28100\n100,5,10,100100\n")]
    [TestCase("| tx (dBm) | supply (mW) |\n|---|---:|\n| 0 | 104.5 mW |\n| 10 | 0.1405 W |\n| 20 | 500.5 |\n")]
    [TestCase("tx_dbm,supply_mw\n0,104.5\ntx_dbm,supply_mw\n10,140.5\n20,500.5\n")]
    public void However_it_is_saved_a_table_gives_the_same_line(string text)
    {
        var radio = Fit(text).Radios.Single();

        Assert.That(new[] { radio.PFixedW!.Value, radio.PaEfficiency!.Value }, Is.EqualTo(new[] { 0.1005, 0.25 }).Within(1e-9));
    }

    [TestCase("tx,supply_mw\n0,104.5\n10,140.5\n20,500.5", "line 1: 'tx' (column 1) has no unit")]
    [TestCase("tx_dbm,supply\n0,104.5\n10,140.5\n20,500.5", "line 1: 'supply' (column 2) has no unit")]
    [TestCase(
        "tx_dbm,a_mw,b_mw\n0,1,2\n10,1,2\n20,1,2",
        "line 1: 'a_mw' (column 2) and 'b_mw' (column 3) could each be the supply power")]
    [TestCase("tx_dbm,current_ma\n0,1\n10,2\n20,3", "line 1: no column looks like the voltage")]
    [TestCase(
        "tx_dbm,supply_mw\n0,104,5\n10,140,5\n20,500,5",
        "line 2: this row has 3 fields, and the header on line 1 has 2. If these are decimal commas")]
    [TestCase("tx_dbm,supply_mw,\n0,104,5\n10,140,5\n20,500,5", "line 2: this row has 3 fields")]
    [TestCase(
        "tx_dbm,supply_mw,bus_v\n0,104.5  3.3\n10,140.5,3.3\n20,500.5,3.3",
        "line 2: this row has 2 fields, and the header on line 1 has 3. A comma is missing")]
    [TestCase(
        "tx_dbm;supply_mw\n0;1,045\n10;1,405\n20;5,005",
        "line 2: the comma in '1,045' under 'supply_mw' (column 2) may mark decimals or thousands")]
    [TestCase(
        "tx_dbm,supply_mw\nabout 0,104.5\n10,140.5\n20,500.5\n21,600",
        "line 2: 'about 0' under 'tx_dbm' (column 1) is not a number")]
    [TestCase("0,104.5\n10,140.5\n20,500.5", "line 1: the table has no header")]
    [TestCase("tx_dbm,supply_mw\n", "has no rows of numbers")]
    [TestCase("tx_dbm,supply_mw\n0,104.5\n10,140.5", "too few to fit")]
    public void What_is_ambiguous_is_refused_with_its_line_and_cause(string text, string message) =>
        Assert.That(() => Fit(text), Throws.TypeOf<InputException>().With.Message.Contains(message));

    [TestCase("b_mw")]
    [TestCase("B")]
    [TestCase("3")]
    public void A_column_can_be_chosen_by_name_or_number(string name)
    {
        var fit = Fit("tx_dbm,a_mw,b_mw\n0,1,104.5\n10,2,140.5\n20,3,500.5", new ColumnChoice(Supply: name));

        Assert.That(fit.Radios[0].PaEfficiency!.Value, Is.EqualTo(0.25).Within(1e-9));
    }

    [Test]
    public void Rows_with_a_missing_value_are_listed_by_line() =>
        Assert.That(
            Fit("tx_dbm,supply_mw\n5,NaN\n\n0,104.5\n,7\n10,140.5\n15,n/a\n20,500.5").RejectedLines,
            Is.EqualTo(new[] { 2, 5, 7 }));

    [Test]
    public void A_spreadsheets_error_in_the_first_column_is_a_missing_value_and_no_comment() =>
        Assert.That(
            Fit("tx_dbm,supply_mw\n#N/A,99\n0,104.5\n#DIV/0!,7\n#15,300\n10,140.5\n#HOT!\n20,500.5").RejectedLines,
            Is.EqualTo(new[] { 2, 4 }));

    [Test]
    public void A_damaged_table_is_refused_or_gives_a_calibration_that_opens()
    {
        const string Table =
            "Title\nlinks,set_dbm,rf_dbm,bus_v,current_ma\n0,0,off,3.3,1\n1,0,0.1,3.3,30\n1,0,0.2,3.3,30.1\n1,0,0.1,3.3,30\n"
            + "1,10,9.5,3.3,50\n2,10,9.5,3.3,80\n2,0,0.1,3.3,41\n3,0,0.1,3.3,52\n1,20,19,3.3,120\n1,20,19,3.3,120.1\n";
        foreach (var text in Mutations.Of(Table, 2000))
        {
            CalibrationFile fit;
            try
            {
                fit = Fit(text);
            }
            catch (InputException e)
            {
                Assert.That(e.Message, Does.StartWith("t.csv"));
                continue;
            }

            Assert.That(() => CalibrationFile.Parse(fit.ToJson(), "t.json"), Throws.Nothing, text);
        }
    }

    [Test]
    public void A_power_meters_table_gives_the_median_output_of_each_setting()
    {
        using var folder = new TempFolder();
        var table = OutputTable.Read(folder.Write("a.csv", "set_dbm,rf_mw\n10,9\n0,1.1\n10,8\n10,50\n"));

        Assert.That(
            table.SelectMany(row => new[] { row.SettingW, row.RfW }),
            Is.EqualTo(new[] { 1e-3, 1.1e-3, 1e-2, 9e-3 }).Within(1e-12));
    }

    internal static CalibrationFile Fit(string text, ColumnChoice? choice = null, RadioRole role = RadioRole.User) =>
        new TableFit(new TextTable(text, "t.csv"), choice ?? new ColumnChoice(), role).ToCalibration(
            "t", "t.csv",
            DateTimeOffset.UnixEpoch);
}
