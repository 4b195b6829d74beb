namespace Formwork;

/// <summary>
/// A conversation, the kind of answer wanted, and how to choose its tokens. The generator checks every range.
/// </summary>
internal sealed record GenerationRequest
{
    public string? SystemInstruction { get; init; }

    /// <summary>The turns so far, oldest first. Neighbours of the same role are joined.</summary>
    public required IReadOnlyList<Message> Messages { get; init; }

    /// <summary>
    /// What the answer goes on from. A JSON or enum answer has it at its start, so that it is valid by itself, and plain
    /// text is only what follows. <see cref="Steps.PrefillGenerator"/> sets it.
    /// </summary>
    public string AnswerStart { get; init; } = "";

    /// <summary>For the media that do not give their own. Null for what suits each kind.</summary>
    public MediaResolution? MediaResolution { get; init; }

    public AnswerFormat Format { get; init; } = AnswerFormat.Text;

    /// <summary>
    /// Whether the format is described to the model. Turn it off where the messages already say how to answer: it binds
    /// all the same.
    /// </summary>
    public bool ShowsFormat { get; init; } = true;

    /// <summary>Whether each JSON or enum answer ends with <see cref="FieldsExplained"/>.</summary>
    public bool Explains { get; init; }

    /// <summary>
    /// Whether text is passed on as it comes. Otherwise a remote model's answer is held until it is whole, so that a
    /// miss can be asked again.
    /// </summary>
    public bool IsStreamed { get; init; }

    /// <summary>Null for no search.</summary>
    public SearchRequest? Search { get; init; }

    /// <summary>Whether the URLs in the user's turns are read, and shown to the model.</summary>
    public bool ReadsUrls { get; init; }

    /// <summary>Whether the model may run Python before it answers.</summary>
    public bool RunsCode { get; init; }

    public ThinkingOptions Thinking { get; init; } = new();

    /// <summary>What the model may call in place of an answer. Only plain text can come before a call.</summary>
    public IReadOnlyList<FunctionDeclaration> Functions { get; init; } = [];

    public CallingOptions Calling { get; init; } = new();

    /// <summary>Only <see cref="Pipeline"/>'s decorators set this.</summary>
    public TurnSoFar Turn { get; init; } = TurnSoFar.Empty;

    /// <summary>
    /// Who asks. Only requests of the same scope share a model's cache, so none can learn another's prompt from it.
    /// </summary>
    public string CacheScope { get; init; } = "";

    /// <summary>
    /// Whether it goes on from another request of the same turn, and so should find that one's prompt in the model's
    /// cache even with a seed.
    /// </summary>
    public bool IsLaterStep { get; init; }

    /// <summary>Whether it gives up its place on the model to any request that somebody is waiting for.</summary>
    public bool IsBackground { get; init; }

    /// <summary>Whether the answer's values are to be taken from the input, and not thought up.</summary>
    public bool Extracts { get; init; }

    /// <summary>
    /// Whether it is one of many for which only the time of all counts, and no other will go on from its input.
    /// </summary>
    public bool IsBulk { get; init; }

    /// <summary>
    /// Set where other requests will begin as this one does, so that the model should keep its prompt.
    /// </summary>
    public KeptPrompt? Kept { get; init; }

    public SamplingOptions Sampling { get; init; } = new();

    /// <summary>
    /// The most tokens in each candidate, its thought included. Null is 8,192. What the prompt leaves of the context
    /// also binds.
    /// </summary>
    public int? MaxOutputTokens { get; init; }

    /// <summary>Texts that end a plain-text answer, and are cut from it.</summary>
    public IReadOnlyList<string> StopSequences { get; init; } = [];

    /// <summary>How many answers to write, from 1 to 8.</summary>
    public int CandidateCount { get; init; } = 1;

    /// <summary>
    /// Null for no log probabilities. Otherwise each token comes with its own, and with this many of the likeliest,
    /// from 0 to 20.
    /// </summary>
    public int? Logprobs { get; init; }
}

/// <summary>A prompt that a model holds on to until some time, for as long as anything else can make room.</summary>
/// <param name="Name">Only the latest prompt of each name is kept.</param>
/// <param name="Until">When it becomes a prompt like any other.</param>
internal sealed record KeptPrompt(string Name, DateTimeOffset Until);
