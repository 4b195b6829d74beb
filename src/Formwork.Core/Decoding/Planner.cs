using Formwork.Choosing;
using Formwork.Constraints;
using Formwork.Fields;
using Formwork.Formats;
using Formwork.Prompts;

namespace Formwork.Decoding;

/// <summary>
/// Turns a request into a plan for one model, or refuses it. Any number of threads may call it at once.
/// </summary>
internal sealed class Planner(
    ITokenizer tokenizer,
    int contextSize,
    Methods methods = Methods.None,
    SamplingOptions? advised = null
)
{
    /// <summary>
    /// The limit of a request that sets none, so that a model that never stops cannot hold a long context for ever.
    /// </summary>
    public const int DefaultMaxTokens = 8192;

    /// <summary>The most characters that are tokenized: some millions of tokens, and some seconds of work.</summary>
    private const int MaxPromptLength = 16_000_000;

    /// <summary>
    /// The shortest answer is measured this far even past the limit, so that a refusal can say how many tokens would
    /// do.
    /// </summary>
    private const int MeasuredBytes = 16_384;

    private static readonly string MoreRoom =
        $"or raise the context with {Setting.ContextSize} if the model allows it.";

    private readonly TokenTable _table = new(tokenizer);
    private readonly FormatCache _formats = new(
        tokenizer.PrefixesSpace,
        shortensLists: methods.HasFlag(Methods.ShortLists)
    );
    private readonly OptionCache? _options = methods.HasFlag(Methods.WholeOptions) ? new(contextSize) : null;

    public int CountTokens(GenerationRequest request)
    {
        RequestRules.Check(request);
        Conversation conversation = Conversations.Of(request, _formats.Get(request.Format));
        return conversation.Length <= MaxPromptLength
            ? tokenizer.Encode(conversation).Length
            : throw new RequestException(
                RequestField.Messages,
                $"The prompt has {conversation.Length} characters, and at most {MaxPromptLength} are counted. "
                    + "Count it in parts."
            );
    }

    public Assessment Assess(GenerationRequest request)
    {
        AnswerPlan plan = Plan(request);
        return new Assessment(
            plan.Prompt.Length,
            plan.MaxTokens,
            Math.Max(1, _table.Vocabulary.Spell(plan.ShortestAnswer)!.Length),
            plan.Warnings
        )
        {
            Media = tokenizer.CountMedia(plan.Prompt),
            ShowPromptAsync = tokenizer.Layout is { } layout ? () => Task.FromResult(Show(layout, plan)) : null,
        };
    }

    public AnswerPlan Plan(GenerationRequest request)
    {
        RequestRules.Check(request);
        request = WithNameEndings(request);
        CompiledFormat format = _formats.Get(request.Format);
        Conversation conversation = Conversations.Of(request, format);
        int[] prompt = Encode(conversation, format);
        format = format.For(new InputText(request.Messages));
        int room = contextSize - prompt.Length;
        int maxTokens = Math.Min(request.MaxOutputTokens ?? DefaultMaxTokens, room);
        byte[] shortest = format.Grammar is null ? [] : FindShortestAnswer(format.Grammar, maxTokens, room);

        List<RequestWarning> warnings = [.. format.RequestWarnings];
        warnings.AddRange(RequestRules.FindOptionsWithoutEffect(request));
        if (tokenizer.Layout?.Warning is { } fault)
        {
            warnings.Add(new(RequestField.Messages, fault));
        }

        if (request.MaxOutputTokens > room)
        {
            warnings.Add(
                new(
                    RequestField.MaxOutputTokens,
                    $"The token limit is {room}, not {request.MaxOutputTokens}: "
                        + "that is what the prompt leaves of the context."
                )
            );
        }

        var empty = new Lazy<int[]>(() => EncodeEmptied(request, format) ?? prompt[..1]);
        var ending = StepEnding.Of(conversation, tokenizer);
        request = request with
        {
            Sampling = request.Sampling.Or(advised),
            StopSequences = [.. request.StopSequences, .. ending.Texts],
        };
        var plan = new AnswerPlan(request, format, _table, prompt, maxTokens, shortest, warnings)
        {
            Ending = ending,
            Methods = methods,
            Options = _options,

            // After a thought the choice is as good as made, and a call's name and arguments are no judgement of the
            // input.
            EmptyPrompt = request is { Sampling.CorrectsBias: true, Turn: { Next: TurnStep.Answer, Thought: null } }
                ? empty
                : null,
            SharedLength = new(() => empty.Value.AsSpan().CommonPrefixLength(prompt)),
        };
        return format.Grammar is null || request.AnswerStart.Length == 0 ? plan : WithStart(plan, format.Grammar);
    }

    private AnswerPlan WithStart(AnswerPlan plan, Grammar grammar)
    {
        byte[] text = System.Text.Encoding.UTF8.GetBytes(plan.Request.AnswerStart.TrimStart());
        Matcher matcher = grammar.CreateMatcher(_table.Vocabulary);
        if (tokenizer.EncodePiece(text) is not { } tokens || !tokens.All(matcher.TryAccept))
        {
            throw new RequestException(
                RequestField.Messages,
                "The last turn is the model's, so the answer would go on from it, but no valid answer starts with its "
                    + "text. Correct it, or end with a turn of the user's."
            );
        }

        return new ClosingMatcher(grammar, plan).CanAccept(tokens)
            ? plan with
            {
                Start = tokens,
            }
            : throw new RequestException(
                RequestField.MaxOutputTokens,
                $"The model's last turn starts the answer, which then cannot end within {plan.MaxTokens} tokens. "
                    + "Raise the limit."
            );
    }

    /// <summary>A thought's opening is the start of the model's own turn, and no part of its prompt.</summary>
    private static string Show(IChatLayout layout, AnswerPlan plan) =>
        PromptWriter.TextOf(
            layout.Render(
                MediaSlots.Fill(
                    Conversations.Of(
                        plan.Request with
                        {
                            Turn = plan.Request.Turn with { MayDecline = true },
                        },
                        plan.Format
                    ),
                    part =>
                        part is PicturePart picture
                            ? $"[a picture of {picture.Width} by {picture.Height}]"
                            : "[a sound]"
                )
            )
        );

    /// <summary>A model goes on after a function's name, and would not end its turn there.</summary>
    private GenerationRequest WithNameEndings(GenerationRequest request) =>
        request is { Turn.Next: TurnStep.FunctionName, Format: EnumFormat names }
            ? request with
            {
                Format = new EnumFormat([.. names.Values.Select(name => name + tokenizer.Layout?.Cues?.NameEnding)]),
            }
            : request;

    /// <summary>Null if the template refuses an empty input. That must not fail the scheduler, which asks.</summary>
    private int[]? EncodeEmptied(GenerationRequest request, CompiledFormat format)
    {
        try
        {
            return tokenizer.Encode(
                Conversations.Of(request with { Messages = InputText.Emptied(request.Messages) }, format)
            );
        }
        catch (RequestException)
        {
            return null;
        }
    }

    private int[] Encode(Conversation conversation, CompiledFormat format)
    {
        if (conversation.Length > Math.Min(_table.MaxBytes(contextSize), MaxPromptLength))
        {
            throw TooLong($"{conversation.Length} characters");
        }

        int[] prompt = tokenizer.Encode(conversation) is [_, ..] tokens
            ? tokens
            : throw new RequestException(
                RequestField.Messages,
                "The chat template makes an empty prompt of this conversation. Give a message with some text."
            );
        return prompt.Length < contextSize ? prompt : throw TooLong($"{prompt.Length} tokens");

        RequestException TooLong(string size) =>
            new(
                RequestField.Messages,
                $"The prompt has {size}{(format.Instruction is null ? "" : " with its schema")}, which leaves "
                    + $"no room for an answer in the context of {contextSize} tokens. Shorten it, {MoreRoom}"
            );
    }

    private byte[] FindShortestAnswer(Grammar grammar, int maxTokens, int room)
    {
        byte[]? shortest = grammar
            .CreateMatcher(_table.Vocabulary)
            .GetEnding(Math.Max(_table.MaxBytes(maxTokens), MeasuredBytes));
        int? needed = shortest is null
            ? null
            : _table.Vocabulary.Spell(shortest)?.Length
                ?? throw new RequestException(
                    RequestField.Format,
                    "The model has no token for a character that the answer must have. Use another model."
                );
        if (needed <= maxTokens)
        {
            return shortest!;
        }

        string fault = $"The shortest valid answer has {(needed is null ? $"over {maxTokens}" : $"{needed}")} tokens";
        throw maxTokens == room || needed > room
            ? new RequestException(
                RequestField.Format,
                $"{fault}, but the prompt leaves {room} of the context. Ask for less in the schema, {MoreRoom}"
            )
            : new RequestException(
                RequestField.MaxOutputTokens,
                $"{fault}, but the token limit is {maxTokens}. Raise the limit, or ask for less in the schema."
            );
    }
}
