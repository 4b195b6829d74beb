using System.Net;

namespace Formwork.Server;

/// <summary>Where a server listens, whom it answers and what it keeps.</summary>
internal sealed record ServerOptions
{
    public const int Megabyte = 1_000_000;

    public IPAddress Address { get; init; } = IPAddress.Loopback;

    /// <summary>0 takes any free port.</summary>
    public int Port { get; init; } = 8080;

    /// <summary>With none, every caller is let in, and all share their files and interactions.</summary>
    public IReadOnlyList<string> ApiKeys { get; init; } = [];

    /// <summary>Lets a server without keys listen beyond loopback.</summary>
    public bool AllowAnonymous { get; init; }

    /// <summary>Names besides loopback's that a Host header may have.</summary>
    public IReadOnlyList<string> AllowedHosts { get; init; } = [];

    /// <summary>The origins of other sites whose pages may call the server, or <c>*</c>.</summary>
    public IReadOnlyList<string> AllowedOrigins { get; init; } = [];

    /// <summary>
    /// The base URL that clients use, where a proxy stands between. Upload URLs and files' URIs start with it.
    /// </summary>
    public Uri? PublicUrl { get; init; }

    public string DataFolder { get; init; } =
        Path.Combine(
            Environment.GetFolderPath(
                Environment.SpecialFolder.LocalApplicationData,
                Environment.SpecialFolderOption.DoNotVerify
            ),
            "formwork",
            "server"
        );

    /// <summary>
    /// Bytes of a body, of one file, and of the files that one request names. Gemini allows as much inline.
    /// </summary>
    public int MaxRequestBytes { get; init; } = 100 * Megabyte;

    /// <summary>Bytes of files and interactions for each key.</summary>
    public long MaxStorageBytes { get; init; } = 10_000L * Megabyte;

    public TimeSpan FileLifetime { get; init; } = TimeSpan.FromHours(48);

    /// <summary>Counted from the last time that the conversation was continued.</summary>
    public TimeSpan InteractionLifetime { get; init; } = TimeSpan.FromDays(55);

    /// <summary>
    /// How long a stopping server goes on with the answers in hand. Kubernetes waits 30 seconds before it kills.
    /// </summary>
    public TimeSpan DrainTime { get; init; } = TimeSpan.FromSeconds(25);

    /// <summary>
    /// Skips a schema's keywords that cannot be enforced, with a warning, instead of refusing the request.
    /// </summary>
    public bool Lenient { get; init; }

    /// <summary>Whether a request may have the model run code.</summary>
    public bool AllowCode { get; init; }

    /// <summary>Names the <see cref="Setting"/>s in an error or a warning as whoever runs the server knows them.</summary>
    public Func<string, string> Word { get; init; } = message => Setting.Word(message, _ => null);

    public TimeProvider Clock { get; init; } = TimeProvider.System;

    /// <exception cref="ServerException">
    /// The options would leave the server open by accident, or cannot work.
    /// </exception>
    public void Check()
    {
        if (ApiKeys.Count == 0 && !AllowAnonymous && !IPAddress.IsLoopback(Address))
        {
            throw new ServerException(
                $"Other machines can reach {Address}, so the server needs a key. "
                    + $"Set FORMWORK_API_KEY or {ServerSettings.ApiKey}, or let everyone in with {ServerSettings.AllowAnonymous}."
            );
        }

        if (ApiKeys.Count > 0 && AllowAnonymous)
        {
            throw new ServerException(
                $"{ServerSettings.AllowAnonymous} lets everyone in, but API keys are set too. Keep one of the two."
            );
        }

        if (ApiKeys.Any(key => key.Length == 0 || key.AsSpan().ContainsAnyExceptInRange('!', '~')))
        {
            throw new ServerException(
                "An API key is empty, or has a space or a character outside ASCII, which a header cannot "
                    + "carry. Choose another."
            );
        }

        if (AllowedHosts.FirstOrDefault(host => Uri.CheckHostName(host) == UriHostNameType.Unknown) is { } notHost)
        {
            throw new ServerException(
                $"{ServerSettings.AllowHost} takes a name without a scheme or a port, such as host.docker.internal, not '{notHost}'."
            );
        }

        if (
            AllowedOrigins.FirstOrDefault(origin => origin != "*" && Hosting.BrowserGuard.OriginOf(origin) is null) is
            { } notOrigin
        )
        {
            throw new ServerException(
                $"{ServerSettings.AllowOrigin} takes * or a scheme and a host without a path, such as "
                    + $"http://localhost:3000, not '{notOrigin}'."
            );
        }
    }
}
