using System.Net;
using System.Net.Sockets;

namespace Formwork.Grounding;

/// <summary>
/// Opens the connections for a prompt's URLs. It resolves a name once and connects to the very address that it
/// checked, so neither a redirect nor a name that changes its answer gets past it.
/// </summary>
internal sealed class AddressGuard(Network network, bool allowsPrivate)
{
    // From IANA's registries of special-purpose addresses, with multicast. 168.63.129.16 is Azure's platform address.
    private static readonly IPNetwork[] Special =
    [
        .. (
            "0.0.0.0/8 10.0.0.0/8 100.64.0.0/10 127.0.0.0/8 168.63.129.16/32 169.254.0.0/16 172.16.0.0/12 "
            + "192.0.0.0/24 192.0.2.0/24 192.88.99.0/24 192.168.0.0/16 "
            + "198.18.0.0/15 198.51.100.0/24 203.0.113.0/24 224.0.0.0/3 2001::/23 2001:db8::/32 2002::/16 3fff::/20"
        )
            .Split(' ')
            .Select(range => IPNetwork.Parse(range)),
    ];

    private static readonly IPNetwork GlobalUnicast = IPNetwork.Parse("2000::/3");
    private static readonly IPNetwork Nat64 = IPNetwork.Parse("64:ff9b::/96");

    /// <exception cref="PrivateAddressException">The host has no address that is allowed.</exception>
    public async ValueTask<Stream> ConnectAsync(
        SocketsHttpConnectionContext context,
        CancellationToken cancellationToken
    )
    {
        string host = context.DnsEndPoint.Host;
        IPAddress[] addresses = IPAddress.TryParse(host, out IPAddress? literal)
            ? [literal]
            : await network.ResolveAsync(host, cancellationToken).ConfigureAwait(false);
        Exception fault =
            addresses.Length == 0 ? new SocketException((int)SocketError.HostNotFound) : new PrivateAddressException();
        foreach (IPAddress address in addresses.Where(address => allowsPrivate || IsPublic(address)))
        {
            try
            {
                return await network
                    .ConnectAsync(new IPEndPoint(address, context.DnsEndPoint.Port), cancellationToken)
                    .ConfigureAwait(false);
            }
            catch (SocketException refusal)
            {
                fault = refusal;
            }
        }

        throw fault;
    }

    private static bool IsPublic(IPAddress address) =>
        address.IsIPv4MappedToIPv6 || Nat64.Contains(address)
            ? IsPublic(new IPAddress(address.GetAddressBytes().AsSpan(^4)))
            : (address.AddressFamily == AddressFamily.InterNetwork || GlobalUnicast.Contains(address))
                && !Special.Any(range => range.Contains(address));
}

/// <summary>A host has only addresses that are not public.</summary>
internal sealed class PrivateAddressException()
    : Exception(
        $"It leads to an address that is not public. To allow those, start Formwork with {Setting.AllowPrivateUrls}."
    );
