namespace Formwork.Remote;

/// <summary>How remote servers are called. It is no record, so that printing it cannot show a key.</summary>
internal sealed class RemoteOptions
{
    public const string KeyVariable = "FORMWORK_REMOTE_KEY";

    /// <summary>The key for any server.</summary>
    public string? Key { get; init; } = EnvironmentVariable.Read(KeyVariable);

    /// <summary>The key for Google's own host, which no other is ever sent. <see cref="Key"/> comes first.</summary>
    public string? GoogleKey { get; init; } =
        EnvironmentVariable.Read("GOOGLE_API_KEY") ?? EnvironmentVariable.Read("GEMINI_API_KEY");

    /// <summary>How long a server may be silent, before its answer or within it.</summary>
    public TimeSpan Timeout { get; set; } = TimeSpan.FromSeconds(120);

    /// <summary>How often one answer is asked for, while it comes back invalid or cut.</summary>
    public int Attempts { get; set; } = 3;

    /// <summary>
    /// The first wait after a failed call. It doubles each time, and a failing server is left alone for ten times as
    /// long.
    /// </summary>
    public TimeSpan RetryDelay { get; init; } = TimeSpan.FromMilliseconds(500);

    /// <summary>Hears of a server that does not answer at the start, while others do.</summary>
    public Action<string>? Warn { get; init; }
}
