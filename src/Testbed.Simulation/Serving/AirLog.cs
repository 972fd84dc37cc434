using System.Text;
using System.Text.Json;
using Testbed.Benches;
using Testbed.Simulation.Truths;

namespace Testbed.Simulation.Serving;

/// <summary>Appends a line whenever a radio starts or stops radiating. It is in the file before the radio replies.</summary>
internal sealed class AirLog : IDisposable
{
    private readonly FileStream log;
    private readonly HashSet<string> transmitting = [];

    public AirLog(string path, BenchFile file)
    {
        // A server that was killed could not say that its radios had gone silent.
        var lines = file.Radios.SelectMany(radio => new[] { (radio.Name, On: true), (radio.Name, On: false) })
            .ToDictionary(change => Line(change.Name, change.On));
        foreach (var line in File.Exists(path) ? File.ReadLines(path) : [])
        {
            _ = lines.TryGetValue(line, out var change) && Changes(change.Name, change.On);
        }

        log = new FileStream(path, FileMode.Append, FileAccess.Write, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
        foreach (var radio in file.Radios)
        {
            Note(radio.Name, on: false);
        }
    }

    public void Note(AppliedPower change) => Note(change.Radio, change.IsTransmitting);

    public void Dispose() => log.Dispose();

    private static string Line(string radio, bool on) =>
        $$"""{ "radio": "{{JsonEncodedText.Encode(radio)}}", "transmitting": {{(on ? "true" : "false")}} }""";

    private bool Changes(string radio, bool on) => on ? transmitting.Add(radio) : transmitting.Remove(radio);

    private void Note(string radio, bool on)
    {
        if (Changes(radio, on))
        {
            log.Write(Encoding.UTF8.GetBytes(Line(radio, on) + "\n"));
        }
    }
}
