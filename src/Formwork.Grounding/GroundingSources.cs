using Formwork.Code;
using Formwork.Documents.Media;
using Formwork.Hosted;

namespace Formwork.Grounding;

/// <summary>The sources that an operator has set up. Any number of generators and threads may share them.</summary>
internal sealed class GroundingSources : IDisposable
{
    private readonly List<ISearchSource> _sources = [];
    private readonly SearchClient _client;
    private readonly PageReader _pages;
    private readonly Sandbox _sandbox;
    private readonly bool _alwaysSearches;

    private GroundingSources(GroundingOptions options)
    {
        _client = new SearchClient(options);
        _pages = new PageReader(options, Network.System);
        _sandbox = new Sandbox(options.Code);
        _alwaysSearches = options.AlwaysSearch;
    }

    public Embeddings.IEmbedder? Embedder { get; private set; }

    public bool CanSearch => _sources.Count > 0;

    /// <summary>Checks the options and the index. It sends nothing.</summary>
    /// <exception cref="SearchException">A source cannot be used.</exception>
    public static GroundingSources Open(GroundingOptions options)
    {
        var opened = new GroundingSources(options);
        try
        {
            opened.AddSources(options);
            return opened;
        }
        catch
        {
            opened.Dispose();
            throw;
        }
    }

    /// <summary>
    /// Adds media, search, URL context and code to a generator. Disposing the result disposes the generator, but not
    /// these sources.
    /// </summary>
    public IGenerator Wrap(IGenerator generator, PdfView pdf = PdfView.Auto) =>
        new MediaGenerator(
            new HostedToolLoop(
                new CodeLoop(generator, _sandbox),
                [new Searcher(generator, _sources, _alwaysSearches), new UrlReader(_pages)]
            ),
            pdf
        );

    public void Dispose()
    {
        _client.Dispose();
        _pages.Dispose();
        Embedder?.Dispose();
        _sandbox.Dispose();
    }

    private void AddSources(GroundingOptions options)
    {
        Embedder = options.OpenEmbedder?.Invoke();
        if (options.IndexPath is { } path)
        {
            var index = new IndexSource(path, Embedder);
            _sources.Add(index);
            if (index.FindShortfall() is { } shortfall)
            {
                options.Warn(shortfall);
            }
        }

        if (options.SearxngUrl is { } url)
        {
            _sources.Add(new SearxngSource(_client, url));
        }

        if (options.BraveApiKey is { } key)
        {
            _sources.Add(new BraveSource(_client, options.BraveEndpoint, key));
        }
    }
}
