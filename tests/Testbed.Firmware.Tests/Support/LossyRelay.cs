using System.Net;
using System.Net.Sockets;
using Testbed.Benches.Endpoints;

namespace Testbed.Firmware.Tests.Support;

/// <summary>Serves a port on loopback to one client, and swallows one value of byte, as a Telnet server swallows 0xFF.</summary>
internal sealed class LossyRelay : IDisposable
{
    private readonly TcpListener listener = new(IPAddress.Loopback, 0);
    private readonly Task relaying;

    public LossyRelay(string port, byte lost)
    {
        listener.Start();
        relaying = Task.Factory.StartNew(() => Relay(port, lost), TaskCreationOptions.LongRunning);
    }

    public EndPoint Address => listener.LocalEndpoint;

    public void Dispose()
    {
        listener.Dispose();
        Task.WaitAny(relaying);
    }

    private void Relay(string port, byte lost)
    {
        using var client = listener.AcceptSocket();
        using var board = new SerialEndpoint(port).Open();
        client.NoDelay = true;
        var buffer = new byte[4096];
        while (true)
        {
            client.Send(buffer.AsSpan(0, board.Read(buffer, TimeSpan.FromMilliseconds(2))));
            if (client.Poll(0, SelectMode.SelectRead))
            {
                var count = client.Receive(buffer);
                if (count == 0)
                {
                    return;
                }

                board.Write([.. buffer.Take(count).Where(value => value != lost)]);
            }
        }
    }
}
