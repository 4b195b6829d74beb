using System.CommandLine;
using System.Net;
using Formwork.Server;

namespace Formwork.Cli.Flags;

/// <summary>The options that say where a server listens, whom it answers and what it keeps.</summary>
internal sealed class ServerFlags
{
    public const int MaxDrainSeconds = 3600;

    private readonly Option<string?> host = Flag.Text(
        "--host",
        "ADDRESS",
        "The IP address to listen on; 0.0.0.0 is all of them. Beyond loopback it needs a key. Default: 127.0.0.1."
    );
    private readonly Option<int?> port = Flag.Between(
        0,
        ushort.MaxValue,
        "--port",
        "The port; 0 takes any free one. Default: 8080."
    );
    private readonly Option<string[]> apiKeys = Flag.Repeatable(
        "--api-key",
        "KEY",
        "A key that callers must send. FORMWORK_API_KEY keeps it out of the list of processes."
    );
    private readonly Option<bool> allowAnonymous = Flag.Switch(
        "--allow-anonymous",
        "Listen beyond loopback with no key."
    );
    private readonly Option<string[]> allowedHosts = Flag.Repeatable(
        "--allow-host",
        "NAME",
        "A name besides localhost that callers may use for the server."
    );
    private readonly Option<string[]> allowedOrigins = Flag.Repeatable(
        "--allow-origin",
        "ORIGIN",
        "A site whose pages may call the server (CORS), or *."
    );
    private readonly Option<string?> publicUrl = Flag.Text(
        "--public-url",
        "URL",
        "The base URL that callers use, if the server is behind a proxy."
    );
    private readonly Option<string?> dataFolder = Flag.Text(
        "--data-dir",
        "PATH",
        "The folder for files and interactions. Default: formwork/server in the user's data folder."
    );
    private readonly Option<int?> maxRequest = Flag.Between(
        1,
        1000,
        "--max-request-mb",
        "The most megabytes in a request, or in a file. Default: 100."
    );
    private readonly Option<int?> maxStorage = Flag.AtLeast(
        1,
        "--max-storage-mb",
        "The most megabytes of files and interactions for each key. Default: 10000."
    );
    private readonly Option<int?> fileHours = Flag.Between(
        1,
        876_000,
        "--keep-files-hours",
        "How long an uploaded file is kept. Default: 48."
    );
    private readonly Option<int?> interactionDays = Flag.Between(
        1,
        36_500,
        "--keep-interactions-days",
        "How long a conversation is kept after its last turn. Default: 55."
    );
    private readonly Option<int?> drainSeconds = Flag.Between(
        0,
        MaxDrainSeconds,
        "--drain-seconds",
        "How long a stopping server goes on with the answers in hand. Default: 25."
    );
    private readonly Option<bool> lenient = Flag.Switch(
        "--lenient",
        "Skip a keyword that cannot be enforced, with a warning, instead of refusing the schema."
    );

    public ServerFlags(Command command)
    {
        command.AddAll(
            host,
            port,
            apiKeys,
            allowAnonymous,
            allowedHosts,
            allowedOrigins,
            publicUrl,
            dataFolder,
            maxRequest,
            maxStorage,
            fileHours,
            interactionDays,
            drainSeconds,
            lenient
        );
    }

    /// <exception cref="CommandException">A value is wrong, or the values do not go together.</exception>
    public ServerOptions Read(ParseResult line)
    {
        var defaults = new ServerOptions();
        var options = new ServerOptions
        {
            Address = line.GetValue(host) is { } address ? ReadAddress(address) : defaults.Address,
            Port = line.GetValue(port) ?? defaults.Port,
            ApiKeys = line.GetValue(apiKeys) ?? [],
            AllowAnonymous = line.GetValue(allowAnonymous),
            AllowedHosts = line.GetValue(allowedHosts) ?? [],
            AllowedOrigins = line.GetValue(allowedOrigins) ?? [],
            PublicUrl = line.GetValue(publicUrl) is { } url ? ReadUrl(url) : null,
            DataFolder = line.GetValue(dataFolder) ?? defaults.DataFolder,
            MaxRequestBytes = line.GetValue(maxRequest) * ServerOptions.Megabyte ?? defaults.MaxRequestBytes,
            MaxStorageBytes = line.GetValue(maxStorage) * (long)ServerOptions.Megabyte ?? defaults.MaxStorageBytes,
            FileLifetime = line.GetValue(fileHours) is int hours ? TimeSpan.FromHours(hours) : defaults.FileLifetime,
            InteractionLifetime = line.GetValue(interactionDays) is int days
                ? TimeSpan.FromDays(days)
                : defaults.InteractionLifetime,
            DrainTime = line.GetValue(drainSeconds) is int seconds ? TimeSpan.FromSeconds(seconds) : defaults.DrainTime,
            Lenient = line.GetValue(lenient),
            Word = Flag.Word,
        };
        try
        {
            options.Check();
            return options;
        }
        catch (ServerException fault)
        {
            throw CommandException.Usage(fault.Message);
        }
    }

    // .NET would read a port, given here by mistake, as an address or as a part of one.
    private IPAddress ReadAddress(string text) =>
        text.Equals("localhost", StringComparison.OrdinalIgnoreCase) ? IPAddress.Loopback
        : IPAddress.TryParse(text, out IPAddress? address)
        && (text.Count('.') == 3 || text.Count(':') > 1)
        && !text.Contains("]:", StringComparison.Ordinal)
            ? address
        : throw CommandException.Usage(
            $"{host.Name} takes an IP address without a port, such as 127.0.0.1 or 0.0.0.0, not '{text}'."
        );

    private Uri ReadUrl(string text) =>
        Uri.TryCreate(text, UriKind.Absolute, out Uri? url)
        && url is { Scheme: "http" or "https", Query: "", UserInfo: "" }
            ? url
            : throw CommandException.Usage(
                $"{publicUrl.Name} takes a URL such as https://example.com/formwork, not '{text}'."
            );
}
