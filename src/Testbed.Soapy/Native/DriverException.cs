namespace Testbed.Soapy.Native;

/// <summary>The radio or its driver failed, or did not do as it was told.</summary>
internal sealed class DriverException(FormattableString message) : Exception(FormattableString.Invariant(message));
