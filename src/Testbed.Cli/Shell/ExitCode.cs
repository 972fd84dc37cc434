namespace Testbed.Cli.Shell;

/// <summary>The exit codes that users' scripts rely on. A signal gives 128 plus its number.</summary>
internal static class ExitCode
{
    public const int Done = 0;
    public const int Failed = 1;
    public const int BadInput = 2;
    public const int HardwareFault = 3;
    public const int Bug = 70;
}
