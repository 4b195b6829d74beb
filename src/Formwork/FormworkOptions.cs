using System.Text.Json;
using Formwork.Grounding;
using Formwork.Library.Opening;
using Formwork.Remote;
using Microsoft.Extensions.Logging;

namespace Formwork;

/// <summary>How a model is run. They are read once, when it is opened.</summary>
public sealed class FormworkOptions
{
    private static readonly ModelOptions Defaults = new();

    /// <summary>
    /// The most tokens of prompt and answer together. Null is the model's own length, up to 16,384 for a local one.
    /// </summary>
    public int? ContextSize { get; set; }

    /// <summary>The threads that compute a local model. Null chooses by the number of processors.</summary>
    public int? Threads { get; set; }

    /// <summary>
    /// The layers to put on a GPU, in an app that has one of LLamaSharp's GPU backends. Null is all of them.
    /// </summary>
    public int? GpuLayers { get; set; }

    /// <summary>
    /// The name of a built-in chat format, such as <c>chatml</c>, to use in place of a local model's template.
    /// </summary>
    public string? ChatFormat { get; set; }

    /// <summary>The text of a Jinja chat template, to use in place of a local model's own.</summary>
    public string? ChatTemplate { get; set; }

    /// <summary>
    /// The path of the file that lets a local model see or hear, or <c>none</c>. By default, the one beside the model.
    /// </summary>
    public string? Projector { get; set; }

    /// <summary>The most answers that are written at once: 8 by default.</summary>
    public int Parallel { get; set; } = Defaults.Parallel;

    /// <summary>What a model that sees is given of a PDF.</summary>
    public PdfInput Pdf { get; set; }

    /// <summary>
    /// The most answers that wait for their turn: 256 by default. Past it, a request fails as
    /// <see cref="FormworkFailure.Busy"/>.
    /// </summary>
    public int QueueLimit { get; set; } = Defaults.QueueLimit;

    /// <summary>
    /// The key for a remote server. Null takes <c>FORMWORK_REMOTE_KEY</c>, or for hosted Gemini Google's own variables.
    /// </summary>
    public string? RemoteKey { get; set; }

    /// <summary>How long a remote server may be silent, up to a day. Null is two minutes.</summary>
    public TimeSpan? RemoteTimeout { get; set; }

    /// <summary>A file that <c>formwork index</c> wrote, for requests that have the search tool.</summary>
    public string? SearchIndex { get; set; }

    /// <summary>
    /// A GGUF embedding model. With it, an index that has its vectors is searched by meaning as well as by words, and
    /// <c>MapGeminiApi</c> serves embeddings.
    /// </summary>
    public string? EmbeddingModel { get; set; }

    /// <summary>A SearXNG instance, for requests that have the search tool.</summary>
    public Uri? SearxngUrl { get; set; }

    /// <summary>A key of Brave's search API, for requests that have the search tool.</summary>
    public string? BraveApiKey { get; set; }

    /// <summary>
    /// How types map to JSON where no <c>JsonTypeInfo</c> is given. Null has camel-case names, enums as strings, and
    /// public fields.
    /// </summary>
    public JsonSerializerOptions? JsonOptions { get; set; }

    /// <summary>
    /// Hears of downloads, of options without effect, and of answers that were closed at the token limit. With null
    /// they go to stderr.
    /// </summary>
    public ILogger? Logger { get; set; }

    internal ModelOptions ForModel() =>
        new()
        {
            ContextSize = ContextSize,
            Threads = Threads,
            GpuLayers = GpuLayers,
            ChatFormat = ChatFormat,
            ChatTemplate = ChatTemplate,
            Projector = Projector,
            Parallel = Parallel,
            QueueLimit = QueueLimit,
        };

    internal GroundingOptions ForGrounding(Action<string> warn) =>
        new()
        {
            OpenEmbedder = EmbeddingModel is { } name
                ? () => ModelOpener.OpenEmbedder(name, ForModel(), default)
                : null,
            Warn = message => warn(Faults.Reword(message)),
            IndexPath = SearchIndex,
            SearxngUrl = SearxngUrl?.OriginalString,
            BraveApiKey = BraveApiKey,
        };

    internal RemoteOptions ForRemote(Action<string> warn)
    {
        var defaults = new RemoteOptions();
        return RemoteTimeout <= TimeSpan.Zero || RemoteTimeout > TimeSpan.FromDays(1)
            ? throw new ModelException($"The remote timeout must be above zero and at most a day, not {RemoteTimeout}.")
            : new RemoteOptions
            {
                Key = RemoteKey ?? defaults.Key,
                Timeout = RemoteTimeout ?? defaults.Timeout,
                Warn = warn,
            };
    }

    /// <summary>The names of the options that are set, and that only a local model has a use for.</summary>
    internal IEnumerable<string> GivenForLocalModel() =>
        new[]
        {
            Threads is null ? null : nameof(Threads),
            GpuLayers is null ? null : nameof(GpuLayers),
            ChatFormat is null ? null : nameof(ChatFormat),
            ChatTemplate is null ? null : nameof(ChatTemplate),
            Projector is null ? null : nameof(Projector),
        }.OfType<string>();
}
