using System.Text.Json;
using Testbed.Files;
using Testbed.Scheduling;

namespace Testbed.Cli.Commands.Scheduling;

/// <summary>The fields of one JSON object in a problem file. A field that is null counts as left out.</summary>
internal sealed class JsonFields
{
    private readonly string[] keys;
    private readonly JsonElement[] values;

    /// <summary>Refuses any key that is not one of <paramref name="keys"/>, or that comes twice.</summary>
    public JsonFields(JsonElement element, string[] keys)
    {
        (this.keys, values) = (keys, new JsonElement[keys.Length]);
        foreach (var property in element.EnumerateObject())
        {
            var index = Array.IndexOf(keys, property.Name);
            if (index < 0)
            {
                throw new ProblemException(
                    Shorten(property.Name), $"is not a known field. {Spelling.Suggest(property.Name, keys)}");
            }

            values[index] = values[index].ValueKind == JsonValueKind.Undefined
                ? property.Value
                : throw new ProblemException(keys[index], "is given twice. Remove one.");
        }
    }

    public bool Has(string key) => this[key].ValueKind is not (JsonValueKind.Undefined or JsonValueKind.Null);

    /// <summary>The field as it was typed, or nothing.</summary>
    public string Raw(string key) => Has(key) ? this[key].GetRawText() : "";

    public string? OptionalText(string key) => Has(key) ? Expect(this[key], key, JsonValueKind.String).GetString() : null;

    public double? OptionalNumber(string key) => Has(key) ? Number(key) : null;

    public double Number(string key) => Expect(this[key], key, JsonValueKind.Number).GetDouble();

    public double[] Numbers(string key) => [.. Expect(this[key], key, JsonValueKind.Array).EnumerateArray().Select((item, i) =>
        (item.ValueKind == JsonValueKind.Number ? item : Expect(item, $"{key}[{i}]", JsonValueKind.Number)).GetDouble())];

    public JsonElement List(string key) => Expect(this[key], key, JsonValueKind.Array);

    public T Object<T>(string key, string[] innerKeys, Func<JsonFields, T> read) => Read(this[key], key, innerKeys, read);

    public T[] Objects<T>(string key, string[] innerKeys, Func<JsonFields, T> read) =>
        [.. List(key).EnumerateArray().Select((item, i) => Read(item, $"{key}[{i}]", innerKeys, read))];

    private JsonElement this[string key] => values[Array.IndexOf(keys, key)];

    private static T Read<T>(JsonElement element, string place, string[] keys, Func<JsonFields, T> read)
    {
        Expect(element, place, JsonValueKind.Object);
        try
        {
            return read(new JsonFields(element, keys));
        }
        catch (ProblemException e)
        {
            throw e.Within(place);
        }
    }

    private static JsonElement Expect(JsonElement element, string place, JsonValueKind kind)
    {
        if (element.ValueKind == kind)
        {
            return element;
        }

        var found = element.ValueKind == JsonValueKind.Undefined ? "missing" : Shorten(element.GetRawText());
        throw new ProblemException(place, $"is {found}. Give " + kind switch
        {
            JsonValueKind.Number => "a number, with no quotes and no unit.",
            JsonValueKind.String => "text in double quotes.",
            JsonValueKind.Array => "a list in square brackets.",
            _ => "an object in curly brackets.",
        });
    }

    private static string Shorten(string text) => (text.Length > 40 ? text[..40] + "..." : text).ReplaceLineEndings(" ");
}
