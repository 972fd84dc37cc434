using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using Testbed.Files;
using Testbed.Scheduling;
using Testbed.Scheduling.Model;

namespace Testbed.Cli.Commands.Scheduling;

/// <summary>Reads the problem format of docs/scheduler.md.</summary>
internal sealed partial class ProblemFile
{
    public static readonly string[] ProblemKeys =
        ["bandwidth_hz", "noise_w", "snr_gap", "ap", "users", "format_version", "$schema"];
    public static readonly string[] ApKeys = ["p_sta_w", "p_dyn_w"];
    public static readonly string[] CurveKeys = ["rf_w", "supply_w"];
    public static readonly string[] LinkKeys = ["gain", "p_max_w", "p_min_w", "noise_w", "levels_w", "supply_w"];
    public static readonly string[] UserKeys =
        ["name", "weight", "pa_efficiency", "pa_curve", "p_sta_w", "p_dyn_w", "p_idle_w", "min_rate_bps", "links"];

    private const int FormatVersion = 1;
    private const int MaxBytes = 256 * TextFile.Megabyte;

    /// <summary>Links that list the same levels share them, which is also how the search knows that they are alike.</summary>
    private readonly Dictionary<(string Rf, string Supply, double MinW), PowerLevels> tables = [];
    private int users;

    public static Problem Read(string path) => Parse(TextFile.Read(path, MaxBytes), path);

    public static Problem Parse(string text, string path)
    {
        if (!text.AsSpan().TrimStart().StartsWith('{') && !text.AsSpan().TrimStart().StartsWith('/'))
        {
            throw NotAProblem(path, string.IsNullOrWhiteSpace(text) ? "is empty" : "does not start with '{'");
        }

        try
        {
            var lenient = new JsonDocumentOptions { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip };
            using var document = JsonDocument.Parse(text, lenient);
            return document.RootElement.ValueKind == JsonValueKind.Object
                ? new ProblemFile().ReadProblem(document.RootElement)
                : throw NotAProblem(path, "does not start with '{'");
        }
        catch (JsonException e)
        {
            throw InputException.At(path, (e.LineNumber ?? 0) + 1, DescribeSyntax(text, e));
        }
        catch (ProblemException e)
        {
            throw new InputException($"{path}: {e.Message}", e);
        }
        catch (InvalidOperationException e)
        {
            // What System.Text.Json throws for half of a surrogate pair.
            throw new InputException($"{path} has text that cannot be read. Mend its \\u escapes. {e.Message}", e);
        }
    }

    private static InputException NotAProblem(string path, string why) =>
        new($"{path} {why}. A problem is one JSON object with bandwidth_hz, noise_w, ap and users.");

    private static string DescribeSyntax(string text, JsonException fault)
    {
        var line = Encoding.UTF8.GetBytes(text.Split('\n').ElementAtOrDefault((int)(fault.LineNumber ?? 0)) ?? "");
        var at = (int)Math.Min(fault.BytePositionInLine ?? 0, line.Length);
        var near = Encoding.UTF8.GetString(line[Math.Max(0, at - 30)..Math.Min(line.Length, at + 12)]).Trim();
        return NotFinite().IsMatch(near)
            ? $"a value is not a finite number, near '{near}'. Give a number in its place."
            : $"this is not valid JSON, near '{near}'. Check the commas, double quotes, brackets and decimal points.";
    }

    [GeneratedRegex(@"[:,\[]\s*-?(nan|inf)", RegexOptions.IgnoreCase)]
    private static partial Regex NotFinite();

    private Problem ReadProblem(JsonElement root)
    {
        // A newer file may have fields that are unknown here, and its version is the more useful thing to name.
        if (root.TryGetProperty("format_version", out var version)
            && !(version.ValueKind == JsonValueKind.Number && version.GetDouble() == FormatVersion))
        {
            throw new ProblemException(
                "format_version", $"must be the number {FormatVersion}. A file of a later version needs a newer Testbed.");
        }

        var fields = new JsonFields(root, ProblemKeys);
        ProblemRules.CheckSize(fields.List("users").GetArrayLength(), fields.List("users").EnumerateArray().Sum(CountLinks));
        return new Problem(
            fields.Number("bandwidth_hz"),
            fields.Number("noise_w"),
            fields.Object("ap", ApKeys, ap => new AccessPoint(ap.Number("p_sta_w"), ap.Number("p_dyn_w"))),
            fields.Objects("users", UserKeys, ReadUser),
            fields.OptionalNumber("snr_gap") ?? 1);
    }

    private static long CountLinks(JsonElement user) =>
        user.ValueKind == JsonValueKind.Object && user.TryGetProperty("links", out var links)
            && links.ValueKind == JsonValueKind.Array
            ? links.GetArrayLength()
            : 0;

    private User ReadUser(JsonFields user)
    {
        users++;
        return user.OptionalNumber("pa_efficiency") > 1
            ? throw new ProblemException("pa_efficiency", "is above 1. Give a fraction: 0.38 for 38 %.")
            : new User
            {
                Name = user.OptionalText("name") ?? $"ue{users}",
                Weight = user.OptionalNumber("weight") ?? 1,
                PaEfficiency = user.OptionalNumber("pa_efficiency"),
                PaCurve = user.Has("pa_curve")
                    ? user.Object(
                        "pa_curve", CurveKeys, curve => new AmplifierCurve(curve.Numbers("rf_w"), curve.Numbers("supply_w")))
                    : null,
                StaticW = user.Number("p_sta_w"),
                DynamicW = user.Number("p_dyn_w"),
                IdleW = user.OptionalNumber("p_idle_w") ?? 0,
                MinRateBps = user.OptionalNumber("min_rate_bps") ?? 0,
                Links = user.Objects("links", LinkKeys, ReadLink),
            };
    }

    private Link ReadLink(JsonFields link)
    {
        var (gain, noiseW, minW) = (link.Number("gain"), link.OptionalNumber("noise_w"), link.OptionalNumber("p_min_w") ?? 0);
        if (!link.Has("levels_w"))
        {
            return link.Has("supply_w")
                ? throw new ProblemException("supply_w", "is the draw at each of levels_w, which is missing. Give both.")
                : new Link(gain, link.Number("p_max_w"), minW) { NoiseW = noiseW };
        }

        if (link.Has("p_max_w"))
        {
            throw new ProblemException("levels_w", "takes the place of p_max_w. Remove one of the two.");
        }

        var key = (link.Raw("levels_w"), link.Raw("supply_w"), minW);
        return new Link(gain, tables.GetValueOrDefault(key) ?? (tables[key] = ReadLevels(link, minW))) { NoiseW = noiseW };
    }

    private static PowerLevels ReadLevels(JsonFields link, double minW)
    {
        var (rfW, supplyW) = (link.Numbers("levels_w"), link.Has("supply_w") ? link.Numbers("supply_w") : null);
        Require.SameLength(supplyW ?? rfW, "supply_w", rfW, "levels_w");
        Require.NotNegative(minW, "p_min_w");
        var levels = new PowerLevels(rfW, supplyW);
        var skipped = rfW.Where(levelW => levelW > 0 && levelW < minW).Distinct().Count();
        return skipped == 0 ? levels
            : skipped == levels.RfW.Length ? throw new ProblemException("p_min_w", "is above all of levels_w. Lower it.")
            : new PowerLevels(levels.RfW[skipped..], supplyW is null ? [] : levels.SupplyW[skipped..]);
    }
}
