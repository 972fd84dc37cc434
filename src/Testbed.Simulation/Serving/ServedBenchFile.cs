using System.Globalization;
using Testbed.Benches;
using Testbed.Files.Yaml;
using Testbed.Simulation.Ports;
using YamlDotNet.Core;
using YamlDotNet.RepresentationModel;
using YamlNode = YamlDotNet.RepresentationModel.YamlNode;

namespace Testbed.Simulation.Serving;

/// <summary>Rewrites a simulated bench's file as one for serial hardware.</summary>
internal static class ServedBenchFile
{
    // A pseudo-terminal has no speed, but the controller plans its windows by the one that is stated.
    private const string Baud = "921600";

    public static string Write(BenchFile file, IReadOnlyList<Board> boards, IReadOnlyList<string> ports)
    {
        var root = Copy(file.Document.Root.Entries().Where(entry => entry.Key != "simulation"));
        foreach (var (index, radio) in ((YamlSequenceNode)root["radios"]).Cast<YamlMappingNode>().Index())
        {
            radio.Add("port", Scalar(ports[index]));
            radio.Add("baud", Baud);
            if (file.Radios[index].OutputTable is { } table)
            {
                radio.Children["output_table"] = Scalar(table);
            }
        }

        AddLimits(root, file, boards);
        using var text = new StringWriter(CultureInfo.InvariantCulture);
        text.Write("# These ports last as long as the process that wrote this file, which removes it when it ends.\n");
        var document = new YamlDotNet.RepresentationModel.YamlDocument(root);
        new YamlStream(document).Save(new Emitter(text, 2, int.MaxValue), assignAnchors: false);

        // Without the mark for the document's end, a user can add keys to a copy.
        return text.ToString().TrimEnd().TrimEnd('.');
    }

    /// <summary>
    /// A simulated bench may leave out the limits that serial hardware must state. It gets those that it keeps anyway.
    /// </summary>
    private static void AddLimits(YamlMappingNode root, BenchFile file, IReadOnlyList<Board> boards)
    {
        root.Children.TryAdd("limits", new YamlMappingNode());
        var (limits, plan) = ((YamlMappingNode)root["limits"], file.Plan);
        var marginHz = (plan.BandwidthHz + 1) / 2;
        var band = new YamlMappingNode
        {
            { "from", $"{Math.Max(1, plan.FirstHz - marginHz)} Hz" },
            { "to", $"{plan.LastHz + marginHz} Hz" },
        };
        limits.Children.TryAdd("bands", new YamlSequenceNode(band));
        limits.Children.TryAdd(
            "max_link_power", $"{boards.Select(board => board.Radio.Transmitter?.MaxLevel).MaxBy(level => level?.CentiDbm)} dBm");
    }

    private static YamlMappingNode Copy(IEnumerable<KeyValuePair<string, YamlValue>> entries) =>
        new(entries.Select(entry => KeyValuePair.Create<YamlNode, YamlNode>(Scalar(entry.Key), Copy(entry.Value))));

    private static YamlNode Copy(YamlValue value) =>
        value.IsMap
            ? Copy(value.Entries())
            : value.IsList ? new YamlSequenceNode(value.List().Select(Copy)) : Scalar(value.Text());

    private static YamlScalarNode Scalar(string text) =>
        new(text) { Style = text is "null" or "~" ? ScalarStyle.SingleQuoted : default };
}
