using System.Runtime.CompilerServices;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Formwork.Formats;
using Formwork.Remote.Schemas;
using Formwork.Remote.Transport;

namespace Formwork.Remote.Engines;

/// <summary>
/// The wire format and the abilities of one kind of server. Any number of threads may call it at once.
/// </summary>
internal abstract class Engine(Fleet fleet, ServedModel model)
{
    /// <summary>What stands for the log of 0, which JSON cannot write.</summary>
    protected const double Impossible = -9999;

    /// <summary>
    /// An engine's or a model's own repeat penalty counts against what the prompt has, and so makes the model miscopy.
    /// </summary>
    protected const int NoRepeatPenalty = 1;

    public Fleet Fleet => fleet;

    public ServedModel Model => model;

    public abstract SchemaSupport Schemas { get; }

    /// <summary>Whether it can go on from <see cref="Question.Start"/>.</summary>
    public virtual bool Continues => false;

    /// <summary>Whether it ends a thought at its budget. Otherwise the thought is broken off from here.</summary>
    public virtual bool KeepsBudget => model.IsFormwork;

    /// <summary>Whether chat markers in a message become control tokens.</summary>
    public virtual bool ReadsMarkers => !model.IsFormwork;

    /// <summary>
    /// Whether it refuses a token limit above what the prompt leaves of the context, and takes that rest when given
    /// none.
    /// </summary>
    public virtual bool RefusesSpareTokens => false;

    /// <summary>
    /// Whether it needs no limit from a request that has none: its own, or the context, soon ends an answer that would
    /// never stop.
    /// </summary>
    public virtual bool HasOwnLimit => RefusesSpareTokens && model.ContextSize <= 16_384;

    /// <summary>The options of a request that it has no field for.</summary>
    public virtual IEnumerable<RequestWarning> FindOptionsWithoutEffect(GenerationRequest request) => [];

    /// <summary>Whether a question that was refused could succeed if it left thinking to the model.</summary>
    public virtual bool MayBeAboutThinking(RefusalException refusal, Question asked) => refusal.IsAboutThinking;

    /// <summary>A reply's pieces. Unless it throws, one of them says why the answer ended.</summary>
    /// <exception cref="RefusalException">The server refused the question.</exception>
    /// <exception cref="BrokenReplyException">The reply is not whole.</exception>
    public async IAsyncEnumerable<Piece> AskAsync(
        Question question,
        [EnumeratorCancellation] CancellationToken cancellationToken
    )
    {
        using Reply reply = await fleet.SendAsync(Write(question), cancellationToken).ConfigureAwait(false);
        bool wasAvoided = !question.Avoided.Add(reply.Server);
        bool hasFinished = false;
        await foreach (JsonElement chunk in reply.ReadAsync(cancellationToken).ConfigureAwait(false))
        {
            Piece piece;
            try
            {
                piece = Read(chunk);
            }
            catch (InvalidOperationException fault)
            {
                throw new BrokenReplyException($"{reply.Server.Address.Root} sent text that is not Unicode.", fault);
            }

            hasFinished |= piece.Finish is not null;
            yield return piece;
        }

        if (!hasFinished)
        {
            throw new BrokenReplyException($"{reply.Server.Address.Root} ended its reply before the answer's end.");
        }

        if (!wasAvoided)
        {
            question.Avoided.Remove(reply.Server);
        }
    }

    /// <summary>
    /// The prompt's length. An engine with no route for that is asked for one token, and says what it read.
    /// </summary>
    public virtual async Task<int> CountTokensAsync(Question question, CancellationToken cancellationToken)
    {
        Question shortest = new(question.System, question.Turns) { MaxTokens = 1 };
        Piece? counted = await AskAsync(shortest, cancellationToken)
            .LastOrDefaultAsync(piece => piece.Tally is not null, cancellationToken)
            .ConfigureAwait(false);
        return counted?.Tally!.Prompt ?? question.EstimateTokens();
    }

    protected static JsonObject WithoutNulls(JsonObject fields)
    {
        foreach (string name in fields.Where(field => field.Value is null).Select(field => field.Key).ToArray())
        {
            fields.Remove(name);
        }

        return fields;
    }

    protected static JsonArray? ListOrNull(IEnumerable<JsonNode?> items) =>
        items.ToArray() is [_, ..] all ? new JsonArray(all) : null;

    /// <summary>A turn's texts and media in their order, so that a caption stays with its image.</summary>
    protected static IEnumerable<JsonObject> WriteParts(
        Message turn,
        Func<string, JsonObject> writeText,
        Func<MediaPart, JsonObject> writeMedia
    ) =>
        turn
            .Parts.Select(part =>
                part switch
                {
                    TextPart { Text.Length: > 0 } text => writeText(text.Text),
                    MediaPart media => writeMedia(media),
                    _ => null,
                }
            )
            .OfType<JsonObject>();

    protected static JsonArray? StopsOf(Question question) =>
        ListOrNull(question.Stops.Select(stop => (JsonNode?)stop));

    protected static JsonObject? SchemaOf(Question question) =>
        question.Schema is { } schema ? JsonObject.Create(schema) : null;

    /// <summary>Log probabilities as OpenAI lists them, and Ollama too.</summary>
    protected static TokenChoice[] ReadTokens(JsonElement list)
    {
        static TokenLogprob ReadToken(JsonElement token) =>
            new(
                token.Member("id").Whole() ?? 0,
                token.Member("bytes").Items().Select(part => (byte)(part.Whole() ?? 0)).ToArray() is [_, ..] bytes
                    ? bytes
                    : Encoding.UTF8.GetBytes(token.Member("token").Text() ?? ""),
                token.Member("logprob").Real() ?? Impossible
            );

        return
        [
            .. list.Items()
                .Select(token => new TokenChoice(
                    ReadToken(token),
                    [.. token.Member("top_logprobs").Items().Select(ReadToken)]
                )),
        ];
    }

    protected static ModelException Withheld(string reason) =>
        new($"The remote model withheld its answer, and gave the reason {reason}. Change the prompt.");

    protected abstract Call Write(Question question);

    /// <exception cref="ModelException">The model withheld its answer.</exception>
    protected abstract Piece Read(JsonElement chunk);
}
