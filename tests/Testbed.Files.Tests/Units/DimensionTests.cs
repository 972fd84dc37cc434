using Testbed.Files.Units;

namespace Testbed.Files.Tests.Units;

[SetCulture("de-DE")]
public sealed class DimensionTests
{
    private static readonly Dictionary<string, Dimension> Named = new()
    {
        ["power"] = Dimension.Power,
        ["frequency"] = Dimension.Frequency,
        ["resistance"] = Dimension.Resistance,
        ["ratio"] = Dimension.Ratio,
        ["fraction"] = Dimension.Fraction,
        ["time"] = Dimension.Time,
    };

    [TestCase("power", "25 dBm", 0.31622776601683794)]
    [TestCase("power", "\u221230dbm", 1e-6)]
    [TestCase("power", "1.5e2\u00A0mW", 0.15)]
    [TestCase("power", "3 \u00B5W", 3e-6)]
    [TestCase("frequency", "15 KHz", 15e3)]
    [TestCase("frequency", "868.1 mhz", 868.1e6)]
    [TestCase("resistance", "100 mOhm", 0.1)]
    [TestCase("resistance", "10 m\u2126", 0.01)]
    [TestCase("resistance", ".1 ohms", 0.1)]
    [TestCase("ratio", "20 dB", 100)]
    [TestCase("fraction", "1%", 0.01)]
    [TestCase("time", "2 min", 120)]
    public void Units_are_read_as_engineers_type_them(string dimension, string text, double expected) =>
        Assert.That(Named[dimension].Parse(text), Is.EqualTo(expected).Within(1e-10).Percent);

    [TestCase("power", "25", "has no unit")]
    [TestCase("power", "25 dB", "Use one of")]
    [TestCase("power", "25 MW", "Use one of")]
    [TestCase("power", "9999 dBm", "too large")]
    [TestCase("power", "NaN W", "not a number")]
    [TestCase("resistance", "100 MOhm", "Use one of")]
    [TestCase("resistance", "0,1 Ohm", "has a comma")]
    [TestCase("frequency", "1,000 Hz", "has a comma")]
    [TestCase("frequency", "1 000 Hz", "Use one of")]
    [TestCase("fraction", "1", "has no unit")]
    public void Anything_doubtful_is_refused(string dimension, string text, string message) =>
        Assert.That(() => Named[dimension].Parse(text), Throws.TypeOf<FormatException>().With.Message.Contains(message));

    [Test]
    public void A_value_with_more_places_than_digits_has_no_exponent() =>
        Assert.That(Dimension.Power.Format(334e-6, 2), Is.EqualTo("330 uW"));

    [Test]
    public void What_is_formatted_reads_back()
    {
        var random = new Random(1);
        foreach (var dimension in Named.Values)
        {
            foreach (var value in Enumerable.Range(0, 200).Select(_ => Math.Pow(10, (24 * random.NextDouble()) - 12)))
            {
                Assert.That(dimension.Parse(dimension.Format(value)), Is.EqualTo(value).Within(0.12).Percent);
            }
        }
    }
}
