using Testbed.Hardware;

namespace Testbed.Benches.Driving;

/// <summary>Everything that was wrong when a bench was opened, a line each.</summary>
internal sealed class BenchUnusableException(IReadOnlyList<HardwareException> problems)
    : HardwareException(
        problems[0].Device, string.Join('\n', problems.Skip(1).Select(problem => problem.Message).Prepend(problems[0].Detail)))
{
    public IReadOnlyList<HardwareException> Problems => problems;
}
