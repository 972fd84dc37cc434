namespace Testbed.Cli.Tests.Scheduling;

public class StudyCommandTests
{
    [Test]
    public void A_study_writes_its_figures_and_replaces_an_earlier_one()
    {
        using var folder = new TempFolder();
        Assert.That(ChildProcess.RunTestbed("study", "--out", folder.Root, "--drops", "1").ExitCode, Is.Zero);

        var answer = ChildProcess.RunTestbed("study", "--out", folder.Root, "--drops", "20", "--json").Json;

        foreach (var (figure, setting, series) in new[]
        {
            ("ee_vs_p_max", "p_max_dbm", "optimal"), ("rate_vs_p_max", "p_max_dbm", "optimal"),
            ("users_vs_ap_static", "ap_p_sta_w", "users"),
        })
        {
            var first = answer.GetProperty(figure)[0].EnumerateObject().Take(2).ToArray();
            var csv = File.ReadAllLines(folder.PathOf($"{figure}.csv"));
            Assert.That(first.Select(field => field.Name), Is.EqualTo(new[] { setting, series }));
            Assert.That(csv[1], Does.StartWith($"{first[0].Value},{first[1].Value},"));
            Assert.That(File.ReadAllText(folder.PathOf($"{figure}.svg")), Does.StartWith("<svg").And.Contain("<polygon"));
        }

        var powersDbm = answer.GetProperty("ee_vs_p_max").EnumerateArray().Select(row => row.GetProperty("p_max_dbm").GetInt32());
        Assert.That(powersDbm, Is.EqualTo(new[] { -10, -5, 0, 5, 10, 15, 20, 25, 30, 35, 40 }));
        Assert.That(File.ReadAllText(folder.PathOf("study.html")).Split("<svg"), Has.Length.EqualTo(4));
    }

    [Test]
    public void A_file_that_is_not_a_study_is_left_alone()
    {
        using var folder = new TempFolder();
        var notes = folder.Write("study.html", "my notes");

        Assert.That(ChildProcess.RunTestbed("study", "--out", folder.Root).ExitCode, Is.EqualTo(2));
        Assert.That(File.ReadAllText(notes), Is.EqualTo("my notes"));
    }
}
