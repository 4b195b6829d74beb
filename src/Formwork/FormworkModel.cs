using System.Runtime.CompilerServices;
using System.Text.Json;
using Formwork.Grounding;
using Formwork.Library.Chat;
using Formwork.Library.Opening;
using Formwork.Looping;
using Microsoft.Extensions.AI;

namespace Formwork;

/// <summary>A language model whose answers fit a type or a schema, every time.</summary>
/// <remarks>
/// Any number of threads may call one at once, and a local model writes their answers in one batch: open it once and
/// share it. Cancelling a call, or leaving a stream early, frees its place. Calls fail with a
/// <see cref="FormworkException"/>.
/// </remarks>
public sealed partial class FormworkModel : IChatClient, IAsyncDisposable
{
    private readonly Reporter _reporter;
    private readonly JsonSerializerOptions? _jsonOptions;
    private readonly bool _canSearch;
    private readonly Lazy<Task> _disposal;

    /// <summary>Takes over a generator and its sources.</summary>
    internal FormworkModel(IGenerator generator, GroundingSources sources, FormworkOptions options)
    {
        Generator = sources.Wrap(generator, (PdfView)options.Pdf);
        _reporter = new Reporter(options.Logger);
        _jsonOptions = options.JsonOptions;
        _canSearch = sources.CanSearch;
        Embedder = sources.Embedder;
        _disposal = new(async () =>
        {
            using (sources)
            {
                await Generator.DisposeAsync().ConfigureAwait(false);
            }
        });
    }

    internal IGenerator Generator { get; }

    internal Embeddings.IEmbedder? Embedder { get; }

    /// <summary>Opens a model, and first downloads it if it is not on this machine.</summary>
    /// <param name="model">
    /// A GGUF file, a name that <c>formwork models</c> lists, <c>OWNER/REPO</c>, a remote server's URL, or
    /// <c>sample</c> for made-up values.
    /// </param>
    /// <param name="options">How it is run.</param>
    /// <param name="cancellationToken">Stops the opening. A download is resumed by the next call.</param>
    /// <exception cref="FormworkException">The model or a search source cannot be opened.</exception>
    public static async Task<FormworkModel> OpenAsync(
        string model,
        FormworkOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(model);
        options ??= new FormworkOptions();
        var reporter = new Reporter(options.Logger);
        if (
            ModelOpener.KindOf(model) != ModelKind.Local
            && string.Join(", ", options.GivenForLocalModel()) is { Length: > 0 } idle
        )
        {
            reporter.Warn($"This model does not run on llama.cpp in this process, so it ignores {idle}.");
        }

        GroundingSources? sources = null;
        try
        {
            // Before the model, which may take minutes to download.
            sources = GroundingSources.Open(options.ForGrounding(reporter.Warn));
            var opener = new ModelOpener(options.ForModel(), options.ForRemote(reporter.Warn), reporter)
            {
                Logger = options.Logger,
            };

            // Off the caller's context, which may be blocked on this task.
            (IGenerator generator, _) = await Task.Run(
                    () => opener.OpenAsync(model, cancellationToken),
                    cancellationToken
                )
                .ConfigureAwait(false);
            return new FormworkModel(generator, sources, options);
        }
        catch (Exception fault)
        {
            sources?.Dispose();
            if (Faults.Translate(fault) is { } error)
            {
                throw error;
            }

            throw;
        }
    }

    /// <inheritdoc/>
    public Task<ChatResponse> GetResponseAsync(
        IEnumerable<ChatMessage> messages,
        ChatOptions? options = null,
        CancellationToken cancellationToken = default
    ) =>
        ChatAsync(new Prompt(messages), options, isStreamed: false, cancellationToken)
            .ToChatResponseAsync(cancellationToken);

    /// <inheritdoc/>
    public IAsyncEnumerable<ChatResponseUpdate> GetStreamingResponseAsync(
        IEnumerable<ChatMessage> messages,
        ChatOptions? options = null,
        CancellationToken cancellationToken = default
    ) => ChatAsync(new Prompt(messages), options, isStreamed: true, cancellationToken);

    /// <summary>Waits for the answers in hand, and frees the model.</summary>
    public ValueTask DisposeAsync() => new(_disposal.Value);

    /// <inheritdoc cref="DisposeAsync"/>
    public void Dispose() => _disposal.Value.GetAwaiter().GetResult();

    object? IChatClient.GetService(Type serviceType, object? serviceKey)
    {
        ArgumentNullException.ThrowIfNull(serviceType);
        return serviceKey is not null ? null
            : serviceType == typeof(ChatClientMetadata)
                ? new ChatClientMetadata("formwork", defaultModelId: Generator.Model.Name)
            : serviceType.IsInstanceOfType(this) ? this
            : null;
    }

    private async IAsyncEnumerable<ChatResponseUpdate> ChatAsync(
        Prompt prompt,
        ChatOptions? options,
        bool isStreamed,
        [EnumeratorCancellation] CancellationToken cancellationToken
    )
    {
        var writer = new UpdateWriter();
        ChatRequest asked = Read(prompt, options, cancellationToken);
        IAsyncEnumerable<GenerationEvent> events = RunAsync(
            asked with
            {
                Request = asked.Request with { IsStreamed = isStreamed },
            },
            cancellationToken
        );
        await foreach (GenerationEvent item in (isStreamed ? events : events.TrimLoops()).ConfigureAwait(false))
        {
            if (writer.Write(item) is { } update)
            {
                yield return update;
            }
        }
    }

    private ChatRequest Read(Prompt prompt, ChatOptions? options, CancellationToken cancellationToken)
    {
        ArgumentNullException.ThrowIfNull(prompt);
        ObjectDisposedException.ThrowIf(_disposal.IsValueCreated, this);
        var asked = ChatRequest.Read(prompt.Messages, options, Generator.Model, cancellationToken);
        return asked.Request.Search is null || _canSearch
            ? asked
            : throw Faults.Invalid(
                "There is no source to search. "
                    + "Open the model with FormworkOptions.SearchIndex, SearxngUrl or BraveApiKey."
            );
    }

    /// <summary>The one way to the generator. Its warnings are reported, and its faults made public.</summary>
    private async IAsyncEnumerable<GenerationEvent> RunAsync(
        ChatRequest asked,
        [EnumeratorCancellation] CancellationToken cancellationToken
    )
    {
        IAsyncEnumerator<GenerationEvent> events = Generator
            .GenerateAsync(asked.Request, cancellationToken)
            .GetAsyncEnumerator(cancellationToken);
        await using (events.ConfigureAwait(false))
        {
            while (await MoveNextAsync(events).ConfigureAwait(false))
            {
                GenerationEvent item = events.Current is GenerationStarted started
                    ? started with
                    {
                        Warnings = [.. asked.Warnings, .. started.Warnings],
                    }
                    : events.Current;
                foreach (string warning in UpdateWriter.WarningsOf(item))
                {
                    _reporter.Warn(warning);
                }

                foreach (OverruledValue value in UpdateWriter.OverruledIn(item))
                {
                    asked.OnOverruled?.Invoke(value);
                }

                yield return item;
            }
        }
    }

    private static async ValueTask<bool> MoveNextAsync(IAsyncEnumerator<GenerationEvent> events)
    {
        try
        {
            return await events.MoveNextAsync().ConfigureAwait(false);
        }
        catch (Exception fault) when (Faults.Translate(fault) is { } error)
        {
            throw error;
        }
    }
}
