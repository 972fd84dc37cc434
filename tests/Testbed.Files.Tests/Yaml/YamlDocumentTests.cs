using Testbed.Files.Yaml;

namespace Testbed.Files.Tests.Yaml;

public sealed class YamlDocumentTests
{
    [TestCase("", "line 1: the file is empty")]
    [TestCase("a: 1", "line 1: format_version is missing")]
    [TestCase("a: 1\nformat_verison: 1", "line 2: unknown key 'format_verison'. Did you mean 'format_version'?")]
    [TestCase(
        "format_version: 2\nnew_key: 1",
        "line 1: format_version: this file is of version 2, and this Testbed reads up to 1. Update")]
    [TestCase("format_version: 1\ncuont: 1", "line 2: unknown key 'cuont'. Did you mean 'count'?")]
    [TestCase("format_version: 1\ncount: 1\ncount: 2", "line 3: 'count' is on line 2 already")]
    [TestCase("format_version: 1\ncount:", "line 2: count: the value is missing")]
    [TestCase("format_version: 1\ncount: 1.5", "line 2: count: '1.5' must be a whole number from 0 to 9")]
    [TestCase("format_version: 1\ncount: [1]", "line 2: count: expected one value")]
    [TestCase("format_version: 1\ncount: \"1\\e[31m\"", "line 2: count: this must be one line")]
    [TestCase("format_version: 1\ncount: *n", "line 2: *n has no &n")]
    [TestCase("format_version: 1\ncount: &n [*n]", "line 2: *n has no &n")]
    [TestCase("format_version: 1\ncount:\n\tx: 1", "line 3: this is not valid YAML")]
    [TestCase("format_version: 1\n---\ncount: 1", "line 2: a second YAML document")]
    [TestCase("format_version: 1\ncount:\u00A01\nb: 2", "line 2: this is not valid YAML")]
    [TestCase("format_version: 1", "line 1: 'count' is missing")]
    public void A_mistake_is_refused_with_its_line(string text, string message) =>
        Assert.That(() => Read(text), Throws.TypeOf<InputException>().With.Message.StartsWith($"a.yaml, {message}"));

    [TestCase("format_version: 1\ncount: 0x7")]
    [TestCase("---\nformat_version: 1.0\ncount: '7'\n...\n")]
    [TestCase("{format_version: 1, count: 7}")]
    [TestCase("<<: {count: 7, format_version: 9}\nformat_version: 1")]
    public void Any_way_to_write_it_gives_the_same(string text) => Assert.That(Read(text), Is.EqualTo(7));

    [Test]
    public void Aliases_that_multiply_are_refused()
    {
        var levels = Enumerable
            .Range(1, 12)
            .Select(n => $"a{n}: &a{n} [{string.Join(", ", Enumerable.Repeat($"*a{n - 1}", 9))}]\n");

        Assert.That(
            () => Read("a0: &a0 x\n" + string.Concat(levels)),
            Throws.TypeOf<InputException>().With.Message.Contains("expands to more than"));
    }

    [Test]
    public void Deep_nesting_is_refused() =>
        Assert.That(
            () => Read("count: " + new string('[', 500_000)),
            Throws.TypeOf<InputException>().With.Message.Contains("nested more than 32"));

    private static int Read(string text) =>
        new YamlDocument(text, "a.yaml", 1).Root.Map("format_version", "count")["count"].Integer(0, 9);
}
