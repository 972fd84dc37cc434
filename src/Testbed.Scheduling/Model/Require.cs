using static System.FormattableString;

namespace Testbed.Scheduling.Model;

/// <summary>Checks single values. The limits keep every product in the solvers far from overflow.</summary>
internal static class Require
{
    private const double Largest = 1e30;
    private const double Smallest = 1e-30;

    public static void NotNegative(double value, string field)
    {
        if (value is not (>= 0 and <= Largest))
        {
            throw Refusal(value, field, "from 0 to 1e30");
        }
    }

    public static void Positive(double value, string field)
    {
        if (value is not (>= Smallest and <= Largest))
        {
            throw Refusal(value, field, "above 0 (from 1e-30 to 1e30)");
        }
    }

    public static void Table(ReadOnlySpan<double> values, string field, int fewest, int most)
    {
        if (values.Length < fewest || values.Length > most)
        {
            throw new ProblemException(field, Invariant($"has {values.Length:N0} values. Give from {fewest} to {most:N0}."));
        }

        for (var i = 0; i < values.Length; i++)
        {
            if (values[i] is not (>= 0 and <= Largest))
            {
                NotNegative(values[i], $"{field}[{i}]");
            }
        }
    }

    public static void SameLength(ReadOnlySpan<double> values, string field, ReadOnlySpan<double> others, string otherField)
    {
        if (values.Length != others.Length)
        {
            throw new ProblemException(
                field, $"has {values.Length} values, but {otherField} has {others.Length}. Give one for each.");
        }
    }

    private static ProblemException Refusal(double value, string field, string range) =>
        new(field, Invariant($"is {value}. Give a number {range}{(value < 0 ? ", in linear units and not decibels" : "")}."));
}
