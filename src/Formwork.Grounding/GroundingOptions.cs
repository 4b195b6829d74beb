using Formwork.Code;

namespace Formwork.Grounding;

/// <summary>
/// What an operator sets up for search, URL context and code. By default there is no source, and only public addresses
/// are read.
/// </summary>
internal sealed record GroundingOptions
{
    /// <summary>A file that <see cref="IndexWriter"/> wrote.</summary>
    public string? IndexPath { get; init; }

    /// <summary>Opens the embedding model, which the sources then own. Null for none.</summary>
    public Func<Embeddings.IEmbedder>? OpenEmbedder { get; init; }

    /// <summary>Hears of an index that cannot be searched by meaning, although that seems to be wanted.</summary>
    public Action<string> Warn { get; init; } = _ => { };

    /// <summary>The address of a SearXNG instance that has its JSON format switched on.</summary>
    public string? SearxngUrl { get; init; }

    public string? BraveApiKey { get; init; }

    public Uri BraveEndpoint { get; init; } = new("https://api.search.brave.com/res/v1/web/search");

    /// <summary>Searches for every request that allows it, whatever the model thinks.</summary>
    public bool AlwaysSearch { get; init; }

    /// <summary>Lets a prompt's URLs lead to loopback, private and link-local addresses.</summary>
    public bool AllowPrivateUrls { get; init; }

    /// <summary>For each attempt at a web search.</summary>
    public TimeSpan SearchTimeout { get; init; } = TimeSpan.FromSeconds(10);

    /// <summary>
    /// The pause before a web search's first retry, unless the service names one. It doubles for the second.
    /// </summary>
    public TimeSpan RetryDelay { get; init; } = TimeSpan.FromSeconds(1);

    /// <summary>For each URL, with its redirects and its whole body.</summary>
    public TimeSpan PageTimeout { get; init; } = TimeSpan.FromSeconds(15);

    public SandboxLimits Code { get; init; } = new();
}
