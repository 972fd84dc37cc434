using System.Globalization;
using System.Text;
using Testbed.Hardware.Protocol;

namespace Testbed.Hardware.Tests.Protocol;

public sealed class WireFormatTests
{
    private const string Sdr = "protocol=1,line=200,tx=20,rx=160,fmin=70000000,fmax=6000000000,pmin=-40.00,pmax=0.00,pstep=0.25,"
        + "amp=shared,ptotal=-3.00,scale=relative,busy=2000,i2c=1,cable=1,search=50000,iq=1";

    [Test]
    public void A_checked_line_with_any_one_byte_changed_is_refused()
    {
        var line = Encoding.ASCII.GetBytes(Wire.Checked('=', 0xBEEF, "4 -90.00,OFF,SAT").TrimEnd());
        Assert.That(CheckedLine.TryRead(line, '=', out var tag, out _) && tag == 0xBEEF);
        for (var at = 0; at < line.Length; at++)
        {
            for (var change = 1; change < 256; change++)
            {
                var damaged = line.ToArray();
                damaged[at] ^= (byte)change;
                Assert.That(CheckedLine.TryRead(damaged, '=', out _, out _), Is.False);
            }
        }
    }

    [Test]
    [SetCulture("sv-SE")]
    public void Every_level_survives_its_text_and_its_watts_in_any_culture()
    {
        foreach (var level in Enumerable.Range(-20_000, 26_000).Select(centiDbm => new Level(centiDbm)))
        {
            Assert.That(level.ToString() == (level.CentiDbm / 100m).ToString("0.00", CultureInfo.InvariantCulture)
                && Level.TryParse(level.ToString(), out var read) && read == level
                && Level.AtMost(level.Watts) == level && Level.Nearest(level.Watts) == level
                && Level.AtMost(level.Watts * 0.9999).CentiDbm == level.CentiDbm - 1, $"{level.CentiDbm}");
        }
    }

    [Test]
    public void Thirty_dBm_is_a_watt() => Assert.That(new Level(3000).Watts, Is.EqualTo(1).Within(1e-15));

    [Test]
    public void Capabilities_survive_their_text_and_ignore_unknown_keys() =>
        Assert.That(Capabilities.Parse(Sdr + ",colour=red").ToString(), Is.EqualTo(Sdr));

    [TestCase("protocol=1", "protocol=2", "Update Testbed")]
    [TestCase("line=200", "line=100", "line must be")]
    [TestCase("pstep=0.25", "pstep=0.00", "psteps")]
    [TestCase("ptotal=-3.00", "tx=3", "not a new key")]
    public void Capabilities_that_break_the_protocol_are_refused(string from, string to, string message) =>
        Assert.That(
            () => Capabilities.Parse(Sdr.Replace(from, to)), Throws.TypeOf<FormatException>().With.Message.Contains(message));

    [Test]
    public void Damaged_capabilities_are_refused_or_usable()
    {
        foreach (var text in Mutations.Of(Sdr, 3000))
        {
            try
            {
                var read = Capabilities.Parse(text);
                Assert.That(read.RoundDown(read.MaxLevel), Is.EqualTo(read.MaxLevel), text);
            }
            catch (FormatException e)
            {
                Assert.That(e.Message, Does.Match("must be|key=value|protocol"), text);
            }
        }
    }
}
