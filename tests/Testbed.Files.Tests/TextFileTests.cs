using System.Text;

namespace Testbed.Files.Tests;

public sealed class TextFileTests
{
    [Test]
    public void Every_usual_encoding_and_line_end_gives_the_same_text(
        [Values("utf-8", "utf-16", "utf-16BE", "utf-32", "iso-8859-1")] string name, [Values("\n", "\r\n", "\r")] string lineEnd)
    {
        using var folder = new TempFolder();
        File.WriteAllText(folder.PathOf("a"), $"I (\u00B5A){lineEnd}1{lineEnd}", Encoding.GetEncoding(name));

        Assert.That(TextFile.Read(folder.PathOf("a"), 100), Is.EqualTo("I (\u00B5A)\n1\n"));
    }

    [Test]
    public void Text_in_another_code_page_is_marked_and_not_read_as_Western()
    {
        using var folder = new TempFolder();
        File.WriteAllBytes(folder.PathOf("a"), [.. "name: "u8, 0xF1, 0xF2, 0xE5, 0xED, 0xE4]);

        Assert.That(TextFile.Read(folder.PathOf("a"), 100), Is.EqualTo("name: " + TextFile.Unreadable));
    }

    [Test]
    public void A_stray_byte_spoils_only_itself()
    {
        using var folder = new TempFolder();
        File.WriteAllBytes(folder.PathOf("a"), [.. "Zo\u00EB 3 \u00B5A "u8, 0xB0]);

        Assert.That(TextFile.Read(folder.PathOf("a"), 100), Is.EqualTo("Zo\u00EB 3 \u00B5A " + TextFile.Unreadable));
    }

    [TestCase("missing", "There is no file")]
    [TestCase("", "is a folder")]
    [TestCase("large", "is over 1 MB")]
    [TestCase("binary", "is not a text file")]
    public void What_cannot_be_read_is_named(string name, string message)
    {
        using var folder = new TempFolder();
        folder.Write("large", new string('x', TextFile.Megabyte + 1));
        folder.Write("binary", "PK\u0003\u0004\0\0");

        Assert.That(() => TextFile.Read(folder.PathOf(name), TextFile.Megabyte),
            Throws.TypeOf<InputException>().With.Message.Contains(message));
    }
}
