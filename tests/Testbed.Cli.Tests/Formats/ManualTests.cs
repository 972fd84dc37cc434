using System.Text.RegularExpressions;
using Testbed.Benches;

namespace Testbed.Cli.Tests.Formats;

public sealed partial class ManualTests
{
    [Test]
    public void Every_link_between_pages_leads_to_a_file_and_a_heading()
    {
        string[] folders = ["docs", "docs/benchmarks", "firmware-interface", "calibration", ""];
        var broken =
            from page in folders.SelectMany(folder => Directory.GetFiles(Repository.PathOf(folder), "*.md"))
            from link in Link().Matches(File.ReadAllText(page))
            let target =
                link.Groups["file"].Length == 0 ? page : Path.Combine(Path.GetDirectoryName(page)!, link.Groups["file"].Value)
            where !Path.Exists(target)
                || (link.Groups["heading"].Success && !Anchors(target).Contains(link.Groups["heading"].Value))
            select $"{Path.GetFileName(page)}: {link.Value}";

        Assert.That(broken, Is.Empty);
    }

    [Test]
    public void The_bench_file_in_the_manual_loads()
    {
        var example = File.ReadAllText(Repository.PathOf("docs", "bench-files.md")).Split("```")[1]["yaml".Length..];

        Assert.That(BenchFile.Parse(example, "example").Plan.Links, Is.EqualTo(2));
    }

    private static IEnumerable<string> Anchors(string page) => File.ReadLines(page).Where(line => line.StartsWith('#'))
        .Select(line => string.Concat(line.TrimStart('#', ' ').ToLowerInvariant().Replace(' ', '-').Where(c =>
            char.IsLetterOrDigit(c) || c is '-' or '_')));

    [GeneratedRegex(@"\]\((?!https?:)(?<file>[^)#\s]*)(#(?<heading>[^)]+))?\)")]
    private static partial Regex Link();
}
