using System.CommandLine;
using Testbed.Files;
using Testbed.Files.Units;

namespace Testbed.Cli.Commands.Calibrating;

/// <summary>Options that are typed with their unit.</summary>
internal static class Quantities
{
    /// <summary>The value in SI units, or null if the option was not given.</summary>
    public static double? Read(ParseResult arguments, Option<string?> option, Dimension dimension, double min, double max)
    {
        try
        {
            return arguments.GetValue(option) is not { } text ? null
                : dimension.Parse(text) is var value && value >= min && value <= max ? value
                : throw new FormatException($"'{text}' must be from {dimension.Format(min)} to {dimension.Format(max)}.");
        }
        catch (FormatException e)
        {
            throw new InputException($"{option.Name}: {e.Message}", e);
        }
    }
}
