using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.RegularExpressions;
using Testbed.Files;

namespace Testbed.Calibration.Format;

/// <summary>Reads and writes this project's JSON files, which people edit and compare by eye.</summary>
internal static partial class StoredJson
{
    public const int MostBytes = 64 * TextFile.Megabyte;

    // Deep enough that an estimate, a curve's point or a sample takes one line.
    private const int OneLineDepth = 4;

    private static readonly JsonDocumentOptions AsEdited =
        new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip };

    public static JsonSerializerOptions Options { get; } = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.SnakeCaseLower, allowIntegerValues: false) },
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
        AllowDuplicateProperties = false,
        AllowTrailingCommas = true,
        ReadCommentHandling = JsonCommentHandling.Skip,
    };

    /// <param name="what">The kind of file, such as "a calibration".</param>
    public static T Read<T>(string text, string source, int version, string what)
    {
        try
        {
            using (var document = JsonDocument.Parse(text, AsEdited))
            {
                CheckVersion(document.RootElement, source, version, what);
                RefuseHoles(document.RootElement, source, "");
            }

            return JsonSerializer.Deserialize<T>(text, Options)!;
        }
        catch (JsonException e)
        {
            throw InputException.At(source, (e.LineNumber ?? 0) + 1, Explain(e, what));
        }
        catch (InvalidOperationException e)
        {
            throw new InputException($"{source} is not valid JSON. {e.Message} Mend it, or make the file again.", e);
        }
    }

    public static string Write<T>(T value)
    {
        using var document = JsonSerializer.SerializeToDocument(value, Options);
        var text = new StringBuilder();
        Append(text, document.RootElement, 0);
        return text.Append('\n').ToString();
    }

    /// <summary>Writes a file, and returns the name under which any old one was kept.</summary>
    public static string? Replace(string path, string text)
    {
        AtomicFile.RefuseUnwritable(path, overwrite: true);
        string? kept = null;
        if (File.Exists(path))
        {
            using var old = File.OpenRead(path);
            kept = KeepOld(path, old);
        }

        AtomicFile.Write(path, text, overwrite: true);
        return kept;
    }

    /// <summary>Copies a file's content to the first free name of the form name.old-1.json, and returns that name.</summary>
    public static string KeepOld(string path, Stream content)
    {
        var kept = Enumerable.Range(1, int.MaxValue - 1)
            .Select(number => Path.ChangeExtension(path, $"old-{number}{Path.GetExtension(path)}"))
            .First(name => !Path.Exists(name));
        AtomicFile.Write(kept, content.CopyTo, overwrite: false);
        return kept;
    }

    private static void CheckVersion(JsonElement root, string source, int version, string what)
    {
        if (root.ValueKind != JsonValueKind.Object || !root.TryGetProperty("format_version", out var field))
        {
            throw new InputException($"{source} is not {what}: it has no format_version of 1 or more. Check the file's name.");
        }

        if (field.ValueKind != JsonValueKind.Number || !field.TryGetInt32(out var found) || found < 1)
        {
            throw new InputException(
                $"{source}: format_version must be a whole number of 1 or more, with no point and no quotes.");
        }

        if (found > version)
        {
            throw new InputException(
                $"{source} has format_version {found}, and this Testbed reads up to {version}. Update Testbed.");
        }
    }

    /// <summary>The serialiser lets a null into a list, and reads 1e999 as infinity.</summary>
    private static void RefuseHoles(JsonElement element, string source, string field)
    {
        if (element.ValueKind == JsonValueKind.Object)
        {
            foreach (var property in element.EnumerateObject())
            {
                RefuseHoles(property.Value, source, field.Length == 0 ? property.Name : $"{field}.{property.Name}");
            }
        }
        else if (element.ValueKind == JsonValueKind.Array)
        {
            foreach (var (index, item) in element.EnumerateArray().Index())
            {
                RefuseHoles(
                    item.ValueKind != JsonValueKind.Null
                        ? item
                        : throw new InputException($"{source}: {field}[{index}] is null. Remove it."),
                    source,
                    $"{field}[{index}]");
            }
        }
        else if (element.ValueKind == JsonValueKind.Number && !(Math.Abs(element.GetDouble()) < 1e100))
        {
            throw new InputException($"{source}: {field} is too large a number. Correct it.");
        }
    }

    private static string Explain(JsonException e, string what)
    {
        if (e.Path is null)
        {
            return $"this is not valid JSON. {e.Message.Split(" LineNumber:")[0]} Mend it, or make the file again.";
        }

        var field = e.Path == "$" ? "the file" : e.Path.TrimStart('$', '.');
        return Missing().Match(e.Message) is { Success: true } missing
            ? $"{field} lacks {missing.Groups[1].Value}, which {what} must have. Add it."
            : e.Message.StartsWith("Duplicate", StringComparison.Ordinal) ? $"{field} is given twice. Remove one."
            : e.Message.Contains(nameof(Estimate), StringComparison.Ordinal)
                ? $"{field} must be as in {{ \"value\": 0.1, \"u95\": 0.001 }}, or null."
            : e.Message.Contains(nameof(DrawModel), StringComparison.Ordinal) ? $"{field} must be \"linear\" or \"curve\"."
            : e.Message.Contains(nameof(RadioRole), StringComparison.Ordinal) ? $"{field} must be \"user\" or \"ap\"."
            : $"{field} has the wrong kind of value. See the format in docs/calibration.md.";
    }

    private static void Append(StringBuilder text, JsonElement element, int depth)
    {
        var isObject = element.ValueKind == JsonValueKind.Object;
        (string Label, JsonElement Value)[] items = depth >= OneLineDepth ? []
            : isObject
                ? [.. element.EnumerateObject().Select(item => ($"{JsonSerializer.Serialize(item.Name, Options)}: ", item.Value))]
            : element.ValueKind == JsonValueKind.Array ? [.. element.EnumerateArray().Select(item => ("", item))]
            : [];
        if (items.Length == 0)
        {
            text.Append(element.GetRawText());
            return;
        }

        text.Append(isObject ? '{' : '[');
        foreach (var (index, (label, value)) in items.Index())
        {
            text.Append(index == 0 ? "\n" : ",\n").Append(' ', 2 * (depth + 1)).Append(label);
            Append(text, value, depth + 1);
        }

        text.Append('\n').Append(' ', 2 * depth).Append(isObject ? '}' : ']');
    }

    [GeneratedRegex("missing required properties[^:]*: (.*?)\\.?$")]
    private static partial Regex Missing();
}
