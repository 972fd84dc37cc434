using System.Buffers;
using System.Text;
using System.Text.Json;
using Testbed.Campaigns.Frames;

namespace Testbed.Campaigns.Store;

/// <summary>
/// Rows of numbers as JSON arrays of arrays, in the order that the views of schema.sql expect. A radio's numbers keep every
/// digit, so that budgets add up. The others keep seven, which is more than any instrument gives.
/// </summary>
internal static class Packing
{
    private delegate T RowReader<T>(ReadOnlySpan<double> row);

    public static string Pack(IReadOnlyList<RadioFrame> radios) => Pack(radios.Count, exact: true, i => radios[i] is var r ?
    [
        r.Links, r.Weight, r.RatePlannedBps, r.RatePredictedBps, r.RateAchievedBps, r.PowerPlannedW, r.PowerPredictedW,
        r.PowerMeasuredW, r.AmplifierW, r.OutputRateBps, r.OutputPowerW, r.SoundingDrift,
    ] : []);

    public static string Pack(IReadOnlyList<LinkFrame> links) => Pack(
        links.Count, exact: false,
        i => [links[i].Link, links[i].CommandedW, links[i].AppliedW, links[i].SnrPredicted, links[i].SnrMeasured]);

    public static string Pack(IReadOnlyList<RailFrame> rails) =>
        Pack(rails.Count, exact: false, i => [rails[i].CurrentA, rails[i].BusV]);

    public static string Pack(Round round) => Pack(round.Gains.Count, exact: false, i => [round.Gains[i], round.NoiseW[i]]);

    public static List<RadioFrame> Radios(byte[] json) =>
        Unpack(json, 12, r => new RadioFrame((int)r[0], r[1], r[2], r[3], r[4], r[5], r[6], r[7], r[8], r[9], r[10], r[11]));

    public static List<LinkFrame> Links(byte[] json) => Unpack(json, 5, r => new LinkFrame((int)r[0], r[1], r[2], r[3], r[4]));

    public static List<RailFrame> Rails(byte[] json) => Unpack(json, 2, r => new RailFrame(r[0], r[1]));

    public static Round Round(int number, double timeS, byte[] json)
    {
        var links = Unpack(json, 2, r => (Gain: r[0], NoiseW: r[1]));
        return new Round(number, timeS, links.ConvertAll(link => link.Gain), links.ConvertAll(link => link.NoiseW));
    }

    private static string Pack(int rows, bool exact, Func<int, double[]> row)
    {
        var buffer = new ArrayBufferWriter<byte>(4096);
        using (var json = new Utf8JsonWriter(buffer, new JsonWriterOptions { SkipValidation = true }))
        {
            json.WriteStartArray();
            for (var i = 0; i < rows; i++)
            {
                json.WriteStartArray();
                foreach (var value in row(i))
                {
                    Write(json, value, exact);
                }

                json.WriteEndArray();
            }

            json.WriteEndArray();
        }

        return Encoding.UTF8.GetString(buffer.WrittenSpan);
    }

    private static void Write(Utf8JsonWriter json, double value, bool exact)
    {
        if (!double.IsFinite(value))
        {
            json.WriteNullValue();
        }
        else if (!exact && float.IsNormal((float)value))
        {
            json.WriteNumberValue((float)value);
        }
        else
        {
            json.WriteNumberValue(value);
        }
    }

    private static List<T> Unpack<T>(byte[] text, int width, RowReader<T> read)
    {
        var rows = new List<T>();
        var json = new Utf8JsonReader(text);
        Span<double> row = stackalloc double[width];
        json.Read();
        while (json.Read() && json.TokenType == JsonTokenType.StartArray)
        {
            foreach (ref var value in row)
            {
                json.Read();
                value = json.TokenType == JsonTokenType.Null ? double.NaN : json.GetDouble();
            }

            json.Read();
            rows.Add(read(row));
        }

        return rows;
    }
}
