using System.CommandLine;
using Spectre.Console;
using Testbed.Cli.Shell;
using Testbed.Files;
using Testbed.Reporting.Study;
using Testbed.Scheduling;
using Testbed.Scheduling.Study;

namespace Testbed.Cli.Commands.Scheduling;

internal sealed class StudyCommand : CliCommand
{
    private readonly Option<string> folder = new("--out")
    {
        Description = "The folder for study.html, and an SVG and a CSV for each figure. An earlier study there is replaced",
        HelpName = "DIR",
        Required = true,
    };

    private readonly Option<int> drops = new("--drops")
    {
        Description = "How many random cells each point is the mean of",
        HelpName = "N",
        DefaultValueFactory = _ => 2000,
    };

    private readonly Option<long> seed = new("--seed")
    {
        Description = "Chooses the cells. A seed gives the same figures on any number of cores",
        HelpName = "N",
        DefaultValueFactory = _ => 1,
    };

    public StudyCommand()
        : base("study", "Reproduce the paper's three figures by simulation", "testbed study --out study --drops 20000")
    {
        Add(folder);
        Add(drops);
        Add(seed);
    }

    public override int Execute(ParseResult arguments, Terminal terminal, CancellationToken stop)
    {
        var (path, count) = (arguments.GetRequiredValue(folder), arguments.GetValue(drops));
        if (count is < 1 or > PaperStudy.MaxDrops)
        {
            throw new InputException($"--drops is {count}. Give a number from 1 to {PaperStudy.MaxDrops}.");
        }

        StudyReport.RefuseUnwritable(path);
        StudyResult Run(Action<int>? done) =>
            PaperStudy.Run(count, arguments.GetValue(seed), new ParallelOptions { CancellationToken = stop }, done);
        var result = !terminal.IsLive ? Run(null) : terminal.Progress.Progress().AutoClear(true).Start(bars =>
        {
            var bar = bars.AddTask("Drops", maxValue: count);
            return Run(done => bar.Increment(done));
        });

        var page = StudyReport.Write(result, path);
        var answer = new
        {
            result.Drops,
            result.Seed,
            Page = page,
            EeVsPMax = Rows(result.EeBitPerJ),
            RateVsPMax = Rows(result.RateBps),
            UsersVsApStatic = Rows(result.Users),
            U95 = new
            {
                EeVsPMax = Rows(result.EeBitPerJ, u95: true),
                RateVsPMax = Rows(result.RateBps, u95: true),
                UsersVsApStatic = Rows(result.Users, u95: true),
            },
        };
        terminal.Result(answer, () => Show(result, page, terminal));
        return ExitCode.Done;
    }

    private static IEnumerable<OrderedDictionary<string, double?>> Rows(StudySweep sweep, bool u95 = false) =>
        sweep.Settings.Zip(sweep.Rows, (setting, row) => new OrderedDictionary<string, double?>(
            sweep.Series.Zip(row, (name, mean) => KeyValuePair.Create(name, u95 ? mean.U95 : mean.Value))
                .Prepend(KeyValuePair.Create(sweep.SettingName, (double?)setting))));

    private static void Show(StudyResult result, string page, Terminal terminal)
    {
        // The other exact schemes would only repeat the first column, and push the table past 80 columns.
        var (ee, shown) = (result.EeBitPerJ, new[] { Scheme.Optimal, Scheme.TxOnly, Scheme.RxOnly, Scheme.Throughput });
        var table = new Table().Border(TableBorder.Rounded)
            .AddColumns([.. shown.Select(SchemeNames.Of).Prepend("P_max").Select(name => new TableColumn(name).RightAligned())]);
        foreach (var (setting, row) in ee.Settings.Zip(ee.Rows))
        {
            var means = shown.Select(scheme => StudyReport.Format(row[(int)scheme], 1e-3));
            table.AddRow([FormattableString.Invariant($"{setting} dBm"), .. means]);
        }

        terminal.Line($"Mean energy efficiency in kbit/J over {result.Drops} drops, with 95 % confidence intervals:");
        terminal.Results.Write(table);
        terminal.Line($"The figures are in {page}");
    }
}
