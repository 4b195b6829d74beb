using System.Net;
using System.Net.Sockets;

namespace Formwork.Grounding;

/// <summary>
/// The two steps by which a host is reached, kept apart so that the address in between can be checked.
/// </summary>
internal sealed record Network(
    Func<string, CancellationToken, Task<IPAddress[]>> ResolveAsync,
    Func<IPEndPoint, CancellationToken, Task<Stream>> ConnectAsync
)
{
    public static Network System { get; } = new(Dns.GetHostAddressesAsync, OpenSocketAsync);

    private static async Task<Stream> OpenSocketAsync(IPEndPoint endpoint, CancellationToken cancellationToken)
    {
        var socket = new Socket(endpoint.AddressFamily, SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        try
        {
            await socket.ConnectAsync(endpoint, cancellationToken).ConfigureAwait(false);
            return new NetworkStream(socket, ownsSocket: true);
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }
}
