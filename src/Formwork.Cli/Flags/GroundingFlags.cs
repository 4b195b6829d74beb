using System.CommandLine;
using Formwork.Cli.Terminal;
using Formwork.Grounding;

namespace Formwork.Cli.Flags;

/// <summary>The options that set up sources to search, and that say which URLs may be read.</summary>
internal sealed class GroundingFlags
{
    public const string DefaultIndex = "formwork.index";

    private readonly Option<string?> index = Flag.Text(
        "--index",
        "FILE",
        $"An index to search. Default: FORMWORK_INDEX, or with no other source ./{DefaultIndex}."
    );
    private readonly Option<string?> searxng = Flag.Text(
        "--searxng",
        "URL",
        "Search the web through this SearXNG instance."
    );
    private readonly Option<bool> brave = Flag.Switch(
        "--brave",
        "Search the web through Brave, with the key in BRAVE_API_KEY."
    );
    private readonly Option<bool> alwaysSearch = Flag.Switch(
        "--always-search",
        "Do not let the model decide that it needs no search."
    );
    private readonly Option<bool> allowPrivateUrls = Flag.Switch(
        "--allow-private-urls",
        "Let a prompt's URLs lead to loopback, private and link-local addresses."
    );

    private readonly EmbeddingFlag embedding;

    public GroundingFlags(Command command, string embeddingUse = "so that the index is searched by meaning too")
    {
        embedding = new EmbeddingFlag(command, embeddingUse);
        command.AddAll(index, searxng, brave, alwaysSearch, allowPrivateUrls);
    }

    public static string? IndexFromEnvironment => EnvironmentVariable.Read("FORMWORK_INDEX");

    /// <summary>The names of the given options that matter only to a search.</summary>
    public string[] GivenForSearch(ParseResult line) =>
        line.Given(index, searxng, brave, alwaysSearch, embedding.Option);

    /// <summary>The names of the given options that matter only where URLs are read.</summary>
    public string[] GivenForUrls(ParseResult line) => line.Given(allowPrivateUrls);

    /// <summary>
    /// Opens the sources. Where nothing will be searched, an index that is only a default is left alone.
    /// </summary>
    public GroundingSources Open(ParseResult line, bool searches = true) =>
        GroundingSources.Open(
            searches ? Options(line) : new GroundingOptions { AllowPrivateUrls = line.GetValue(allowPrivateUrls) }
        );

    private GroundingOptions Options(ParseResult line)
    {
        var options = new GroundingOptions
        {
            IndexPath = line.GetValue(index) ?? IndexFromEnvironment,
            OpenEmbedder = embedding.Opener(line),
            Warn = Diagnostics.Warning,
            SearxngUrl = line.GetValue(searxng),
            BraveApiKey = line.GetValue(brave)
                ? EnvironmentVariable.Read("BRAVE_API_KEY")
                    ?? throw CommandException.Usage($"{brave.Name} needs a key. Set BRAVE_API_KEY.")
                : null,
            AlwaysSearch = line.GetValue(alwaysSearch),
            AllowPrivateUrls = line.GetValue(allowPrivateUrls),
        };
        if (options is not { IndexPath: null, SearxngUrl: null, BraveApiKey: null } || !File.Exists(DefaultIndex))
        {
            return options;
        }

        Diagnostics.Note($"Searches use the index ./{DefaultIndex}.");
        return options with { IndexPath = DefaultIndex };
    }
}
