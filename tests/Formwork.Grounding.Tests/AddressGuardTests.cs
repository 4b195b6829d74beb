using System.Net;

namespace Formwork.Grounding.Tests;

/// <summary>
/// The resolver and the connector are the test's own: whatever address is asked for, only its one local server is
/// reached.
/// </summary>
public sealed class AddressGuardTests : IDisposable
{
    private const string Public = "11.22.33.44";

    private readonly List<string> _askedFor = [];
    private readonly LoopbackServer _server = new(request =>
        request.Target.Split("?to=") is [_, string next]
            ? new Reply(302, $"Location: {next}")
            : new Reply(200, "Content-Type: text/plain") { Body = "Hello."u8.ToArray() }
    );

    public void Dispose() => _server.Dispose();

    [Theory]
    [InlineData("127.0.0.1")]
    [InlineData("0.0.0.0")]
    [InlineData("10.1.2.3")]
    [InlineData("172.31.255.255")]
    [InlineData("192.168.0.9")]
    [InlineData("169.254.7.7")]
    [InlineData("100.64.0.9")]
    [InlineData("224.0.0.9")]
    [InlineData("::1")]
    [InlineData("::")]
    [InlineData("fe80::9")]
    [InlineData("fd12::9")]
    [InlineData("::ffff:10.1.2.3")]
    [InlineData("64:ff9b::a01:203")]
    [InlineData("2002:a01:203::9")]
    public async Task APrivateAddress_IsRefused_ByNameOrAsItStands(string address)
    {
        Page named = await ReadAsync("http://site.example/", _ => [address]);
        Page literal = await ReadAsync($"http://{(address.Contains(':') ? $"[{address}]" : address)}/", _ => [Public]);

        Assert.Equal((UrlStatus.Unsafe, UrlStatus.Unsafe), (named.Status, literal.Status));
        Assert.Contains($"{Setting.AllowPrivateUrls}", named.Fault);
        Assert.Empty(_askedFor);
    }

    [Theory]
    [InlineData("http://167838211/")]
    [InlineData("http://0xa.1.2.3/")]
    [InlineData("http://site.example@10.1.2.3/")]
    public async Task AnotherSpelling_IsRefusedToo(string url)
    {
        Assert.Equal(UrlStatus.Unsafe, (await ReadAsync(url, _ => [Public])).Status);
        Assert.Empty(_askedFor);
    }

    [Theory]
    [InlineData(Public)]
    [InlineData("172.32.0.9")]
    [InlineData("2a00:1234::9")]
    [InlineData("64:ff9b::b16:212c")]
    public async Task AmongSeveralAddresses_OnlyThePublicIsUsed(string address)
    {
        Assert.Equal("Hello.", (await ReadAsync("http://site.example/", _ => ["10.1.2.3", address])).Text);
        Assert.Equal([address], _askedFor);
    }

    [Theory]
    [InlineData("http://inner.example/")]
    [InlineData("http://10.1.2.3/")]
    [InlineData("ftp://site.example/")]
    public async Task ARedirect_IsCheckedAgain(string target)
    {
        Page page = await ReadAsync($"http://site.example/?to={target}", host =>
            [host == "inner.example" ? "10.1.2.3" : Public]
        );

        Assert.Equal(UrlStatus.Unsafe, page.Status);
        Assert.Equal([Public], _askedFor);
    }

    [Fact]
    public async Task ANameThatChangesItsAnswer_IsCheckedAtEachConnection()
    {
        int lookups = 0;

        Assert.Equal(
            UrlStatus.Unsafe,
            (await ReadAsync("http://site.example/?to=/again", _ => [++lookups == 1 ? Public : "10.1.2.3"])).Status
        );
        Assert.Equal([Public], _askedFor);
    }

    [Fact]
    public async Task TheOperator_MayAllowPrivateAddresses()
    {
        Assert.Equal("Hello.", (await ReadAsync("http://site.example/", _ => ["10.1.2.3"], allowsPrivate: true)).Text);
        Assert.Equal(["10.1.2.3"], _askedFor);
    }

    private async Task<Page> ReadAsync(string url, Func<string, string[]> resolve, bool allowsPrivate = false)
    {
        var network = new Network(
            (host, _) => Task.FromResult(resolve(host).Select(IPAddress.Parse).ToArray()),
            (endpoint, cancellation) =>
            {
                _askedFor.Add(endpoint.Address.ToString());
                return Network.System.ConnectAsync(IPEndPoint.Parse(new Uri(_server.Url).Authority), cancellation);
            }
        );
        using var reader = new PageReader(new GroundingOptions { AllowPrivateUrls = allowsPrivate }, network);
        return await reader.ReadAsync(url, Cancellation);
    }
}
