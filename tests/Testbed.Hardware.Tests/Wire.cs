using System.Buffers;
using System.Text;
using Testbed.Hardware.Protocol;

namespace Testbed.Hardware.Tests;

internal static class Wire
{
    public static string Checked(char mark, int tag, string body)
    {
        var line = new ArrayBufferWriter<byte>();
        CheckedLine.Write(line, mark, (ushort)tag, body);
        return Encoding.ASCII.GetString(line.WrittenSpan);
    }
}
