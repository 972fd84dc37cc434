using System.Net;
using System.Text.Json;
using Testbed.Reporting.Tests.Support;

namespace Testbed.Reporting.Tests.Runs;

[Parallelizable]
public class BrowserTests
{
    // A report runs no script, so this page holds reports in frames and measures them from outside.
    private const string Script = """
        <script>
        const views = [...document.querySelectorAll("iframe")];
        onload = () => document.querySelector("pre").textContent = JSON.stringify(views.map(frame => {
          const page = frame.contentDocument, root = page.documentElement, all = query => [...page.querySelectorAll(query)];
          const verdictTop = page.querySelector(".verdict").getBoundingClientRect().top;
          all("details").forEach(details => details.open = true);
          const isCut = text => {
            const own = text.getBoundingClientRect(), svg = text.ownerSVGElement.getBoundingClientRect();
            return own.left < svg.left - 1 || own.right > svg.right + 1 || own.bottom > svg.bottom + 1;
          };
          return {
            Name: `${frame.getAttribute("src")} at ${frame.width} px`,
            Overflow: root.scrollWidth - root.clientWidth,
            VerdictTop: verdictTop,
            Figures: all("figure svg").filter(svg => svg.getBoundingClientRect().width > 280).length,
            CutLabels: all("svg text").filter(isCut).map(text => text.textContent),
            Foreign: all("b, script, img, link, iframe, [src], [href]:not([href^='#'], [href^='data:'])").length,
            Requests: frame.contentWindow.performance.getEntriesByType("resource").length,
            DeadLinks: all("nav a").filter(link => !page.querySelector(link.getAttribute("href"))).length,
          };
        }));
        </script>
        """;

    [Test]
    public void Reports_fit_a_phone_and_a_laptop_and_ask_for_nothing()
    {
        var chromium = Needs.Program("chromium");
        using var folder = new TempFolder();
        var frames = new[]
        {
            new MadeRun { Simulated = true, Schemes = ["optimal", "divide-and-conquer", "tx-only", "rx-only", "throughput"] },
            new MadeRun { Users = [.. Enumerable.Range(1, 64).Select(i => $"ue{i}")], LinksPerUser = 1 },
            MadeRun.Named("<b>[red]=1+1"),
            MadeRun.Named(string.Concat(Enumerable.Repeat("long_name_", 10))),
        }.SelectMany((run, i) =>
        {
            folder.Write($"{i}.html", run.Report().Html);
            return new[] { 360, 1280 }.Select(width => $"<iframe src='{i}.html' width='{width}' height='700'></iframe>");
        });
        string[] arguments =
        [
            "--headless", "--disable-gpu", "--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND",
            "--allow-file-access-from-files", "--hide-scrollbars", $"--user-data-dir={folder.PathOf("profile")}",
            .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : Array.Empty<string>(),
            "--dump-dom", new Uri(folder.Write("all.html", $"<pre></pre>{string.Concat(frames)}{Script}")).AbsoluteUri,
        ];

        var dom = ChildProcess.Run(chromium, arguments);

        Assert.That(dom.Output, Does.Contain("<pre>["), dom.Error);
        var views = JsonSerializer.Deserialize<View[]>(WebUtility.HtmlDecode(dom.Output.Split(["<pre>", "</pre>"], 0)[1]))!;
        Assert.That(views, Has.Length.EqualTo(8));
        using var all = Assert.EnterMultipleScope();
        foreach (var view in views)
        {
            Assert.That(view, Has.Property(nameof(View.Overflow)).Zero.And.Property(nameof(View.Figures)).AtLeast(12));
            Assert.That(view.Foreign + view.Requests + view.DeadLinks, Is.Zero, view.ToString());
            Assert.That(view.VerdictTop, Is.LessThan(600), view.Name);
            Assert.That(view.CutLabels, Is.Empty, view.Name);
        }
    }

    private sealed record View(
        string Name, int Overflow, double VerdictTop, int Figures, string[] CutLabels, int Foreign, int Requests, int DeadLinks);
}
