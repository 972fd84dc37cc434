namespace Testbed.Scheduling;

/// <summary>A value of a problem cannot be used.</summary>
public sealed class ProblemException(string field, string reason) : ArgumentException($"{field} {reason}")
{
    /// <summary>Where the value is, named as in a problem file: <c>users[0].links[2].gain</c>.</summary>
    public string Field { get; } = field;

    /// <summary>What is wrong with it, and the mend.</summary>
    public string Reason { get; } = reason;

    internal ProblemException Within(string parent) => new($"{parent}.{Field}", Reason);
}
