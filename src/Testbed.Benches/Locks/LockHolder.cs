namespace Testbed.Benches.Locks;

/// <summary>The process that holds a device.</summary>
internal sealed record LockHolder(int ProcessId, string User, string Command, DateTimeOffset Since)
{
    public static LockHolder ThisProcess()
    {
        var arguments = Environment.GetCommandLineArgs();
        var command = string.Join(' ', [Path.GetFileNameWithoutExtension(arguments[0]), .. arguments[1..]]);
        return new LockHolder(Environment.ProcessId, Environment.UserName, command, DateTimeOffset.Now);
    }

    public override string ToString() =>
        FormattableString.Invariant($"process {ProcessId} of {User} ({Command}), since {Since:yyyy-MM-dd HH:mm:ss}");
}
