namespace Testbed.Files;

/// <summary>Something that the user gave cannot be used. The message names the place and the mend.</summary>
public sealed class InputException(string message, Exception? inner = null) : Exception(message, inner)
{
    internal static InputException At(string file, long line, string message) => new($"{file}, line {line}: {message}");
}
