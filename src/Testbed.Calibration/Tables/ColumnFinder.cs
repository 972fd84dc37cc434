using System.Globalization;
using Testbed.Files;
using Testbed.Files.Units;

namespace Testbed.Calibration.Tables;

/// <summary>
/// Columns that the user has chosen, each by its name or its number from 1. The rest are found from the header.
/// </summary>
internal sealed record ColumnChoice(
    string? Tx = null,
    string? Supply = null,
    string? Links = null,
    string? Setting = null,
    string? Voltage = null,
    string? Current = null);

/// <summary>Works out which column is which, and refuses to guess between two.</summary>
internal sealed class ColumnFinder
{
    private static readonly string[] SettingWords = ["set", "setting", "setpoint", "requested", "commanded", "nominal", "target"];
    private static readonly string[] RfWords =
    [
        "rf", "tx", "out", "output", "pout", "ptx", "prf", "txpower", "txp", "radiated", "transmit", "transmitted",
    ];
    private static readonly string[] SupplyWords =
    [
        "supply", "dc", "pdc", "draw", "drawn", "consumption", "consumed", "input", "pin", "battery",
    ];
    private static readonly string[] ReceivedWords =
    [
        "rx", "rssi", "received", "noise", "std", "stdev", "sd", "sigma", "error", "uncertainty",
    ];
    private static readonly string[] LinkWords = ["links", "nlinks", "tones", "carriers", "chains"];

    private readonly TextTable table;
    private readonly ColumnChoice choice;
    private readonly List<Heading> free;

    public ColumnFinder(TextTable table, ColumnChoice choice)
    {
        (this.table, this.choice) = (table, choice);
        var named = new[] { choice.Tx, choice.Supply, choice.Links, choice.Voltage, choice.Current }
            .OfType<string>()
            .Select(Named)
            .ToList();
        if (named.CountBy(heading => heading).FirstOrDefault(count => count.Value > 1).Key is { } twice)
        {
            throw Error($"{twice} is named for two things. Name a different column for each.");
        }

        free = [.. table.Headings.Except(named).Where(heading => !heading.Has(ReceivedWords))];
    }

    /// <summary>What the radio was told to do. It groups the repeats.</summary>
    public TableColumn? Setting() =>
        Pick(choice.Setting, "--setting", "the setting", IsSetting) is { } heading
            ? new TableColumn(table, heading, heading.Dimension)
            : null;

    /// <summary>The measured RF output, or else the setting.</summary>
    public TableColumn Tx() =>
        new(
            table,
            Pick(choice.Tx, "--tx", "the RF output", heading => IsRf(heading) && heading.Dimension == Dimension.Power)
                ?? Pick(null, "--tx", "the RF output", heading => IsRf(heading) && heading.Unit is null)
                ?? Pick(choice.Setting, "--tx", "the RF output", IsSetting)
                ?? throw Missing("the RF output", "--tx", "tx_dbm"),
            Dimension.Power);

    public TableColumn? Links() =>
        Pick(choice.Links, "--links", "the number of links", heading => heading.Unit is null && heading.Has(LinkWords))
            is { } found
            ? new TableColumn(table, found, null)
            : null;

    /// <summary>The columns whose product is the draw: a power, or a voltage and a current.</summary>
    public TableColumn[] Supply()
    {
        var wantsProduct = choice.Supply is null && (choice.Voltage ?? choice.Current) is not null;
        var power = wantsProduct
            ? null
            : Pick(choice.Supply, "--supply", "the supply power", heading =>
                heading.Dimension == Dimension.Power && IsSupply(heading));
        if (
            power is { }
            && power.Dimension != Dimension.Current
            && table.Rows.Any(row => row.Cells.ElementAtOrDefault(power.Index) is { Length: > 0 }))
        {
            return [new TableColumn(table, power, Dimension.Power)];
        }

        var current =
            power?.Dimension == Dimension.Current
                ? power
                : Pick(choice.Current, "--current", "the current", heading =>
                    heading.Dimension == Dimension.Current && !heading.Has("limit"));
        if (current is null)
        {
            var unitless = power
                ?? Pick(null, "--supply", "the supply power", heading =>
                    heading.Unit is null && IsSupply(heading) && heading.Has([.. SupplyWords, "power"]));
            return
            [
                new TableColumn(
                    table,
                    unitless ?? throw Missing("the supply power", "--supply", "supply_mw, or bus_v and current_ma"),
                    Dimension.Power),
            ];
        }

        var voltage = Pick(choice.Voltage, "--voltage", "the supply voltage", heading =>
            heading.Dimension == Dimension.Voltage && heading.Has("bus", "vbus", "supply", "vcc", "vdd"))
            ?? Pick(null, "--voltage", "the supply voltage", heading =>
                heading.Dimension == Dimension.Voltage && !heading.Has("shunt", "vshunt"))
            ?? throw Missing($"the voltage that goes with {current}", "--voltage", "bus_v");
        return [new TableColumn(table, voltage, Dimension.Voltage), new TableColumn(table, current, Dimension.Current)];
    }

    private static bool IsSetting(Heading heading) =>
        heading.Has(SettingWords) && heading.Dimension != Dimension.Voltage && heading.Dimension != Dimension.Current;

    private static bool IsRf(Heading heading) =>
        !IsSetting(heading) && !heading.Has(SupplyWords) && (heading.Has(RfWords) || heading.IsInDecibels);

    private static bool IsSupply(Heading heading) => !IsSetting(heading) && !IsRf(heading);

    private Heading? Pick(string? name, string option, string what, Predicate<Heading> fits) =>
        name is not null
            ? Named(name)
            : free.FindAll(fits) switch
            {
                [] => null,
                [var only] => only,
                var several => throw Error(
                    $"{string.Join(" and ", several)} could each be {what}. Choose one with {option}, by name or number."),
            };

    private Heading Named(string name)
    {
        var exact = table.Headings.Where(heading => heading.Text == name).ToList();
        return (exact.Count > 0 ? exact : [.. table.Headings.Where(heading => heading.IsCalled(name))]) switch
        {
            [var only] => only,
            []
                when int.TryParse(name, NumberStyles.None, CultureInfo.InvariantCulture, out var number)
                    && number >= 1
                    && number <= table.Headings.Count => table.Headings[number - 1],
            [] => throw Error(
                $"there is no column '{name}'. {Spelling.Suggest(name, [.. table.Headings.Select(heading => heading.Text)])}"),
            var several => throw Error($"{string.Join(" and ", several)} are each called '{name}'. Give the column's number."),
        };
    }

    private InputException Missing(string what, string option, string example) =>
        Error(
            $"no column looks like {what}, among "
                + string.Join(", ", table.Headings.Take(30).Select(heading => $"'{heading.Text}'")) + ". "
                + $"Name it with {option}, and give it a header with a unit, such as {example}.");

    private InputException Error(string message) => InputException.At(table.Path, table.HeaderLine, message);
}
