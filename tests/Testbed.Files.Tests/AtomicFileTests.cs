namespace Testbed.Files.Tests;

public sealed class AtomicFileTests
{
    [Test]
    public void A_write_that_fails_half_way_leaves_the_old_file_and_nothing_else()
    {
        using var folder = new TempFolder();
        var path = folder.Write("a", "old");
        static void Fail(Stream stream)
        {
            stream.Write("ne"u8);
            throw new IOException("No space left on device");
        }

        Assert.That(() =>
            AtomicFile.Write(path, Fail, overwrite: true), Throws.TypeOf<InputException>().With.Message.Contains("No space"));
        Assert.That(Directory.GetFiles(folder.Root).Select(File.ReadAllText), Is.EqualTo(new[] { "old" }));
    }

    [Test]
    public void A_link_is_written_through_and_a_pipe_is_left_alone()
    {
        using var folder = new TempFolder();
        ChildProcess.Run(Needs.Program("mkfifo"), folder.PathOf("pipe"));
        File.CreateSymbolicLink(folder.PathOf("link"), folder.Write("a", "old"));
        AtomicFile.Write(folder.PathOf("link"), "new", overwrite: true);

        Assert.That(File.ReadAllText(folder.PathOf("a")), Is.EqualTo("new"));
        foreach (var path in new[] { folder.PathOf("pipe"), "/dev/null" })
        {
            Assert.That(() => AtomicFile.RefuseUnwritable(path, overwrite: true),
                Throws.TypeOf<InputException>().With.Message.Contains("device or a pipe"));
        }
    }

    [Test]
    public void A_file_is_replaced_only_when_that_is_asked_for()
    {
        using var folder = new TempFolder();
        var path = folder.PathOf("new", "a");
        AtomicFile.Write(path, "one", overwrite: false);

        Assert.That(() => AtomicFile.Write(path, "two", overwrite: false),
            Throws.TypeOf<InputException>().With.Message.Contains("exists already"));
        AtomicFile.Write(path, "three", overwrite: true);
        Assert.That(File.ReadAllText(path), Is.EqualTo("three"));
    }
}
