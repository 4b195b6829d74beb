using System.Globalization;
using System.Text.Json.Nodes;
using Formwork.Library.Opening;
using Formwork.Library.Schemas;
using Microsoft.Extensions.AI;

namespace Formwork.Library.Chat;

/// <summary>
/// A request, read from the messages and options of Microsoft.Extensions.AI, which are left as they are.
/// </summary>
/// <param name="Request">The request.</param>
/// <param name="Warnings">What in the options has no effect.</param>
/// <param name="Origins">
/// For each of the request's messages, the caller's message that it came from, the length of that one's own text, and
/// the offsets at which media part that text.
/// </param>
internal sealed record ChatRequest(
    GenerationRequest Request,
    IReadOnlyList<RequestWarning> Warnings,
    IReadOnlyList<(int Index, int TextLength, int[] Seams)> Origins
)
{
    /// <inheritdoc cref="FormworkChatOptions.OnOverruled"/>
    public Action<OverruledValue>? OnOverruled { get; private init; }

    /// <exception cref="FormworkException">Something in them cannot be honoured.</exception>
    public static ChatRequest Read(
        IReadOnlyList<ChatMessage> messages,
        ChatOptions? options,
        ModelInfo model,
        CancellationToken cancellationToken
    )
    {
        options ??= new ChatOptions();
        if (options.ConversationId is not null)
        {
            throw Faults.Invalid(
                "The model keeps no conversations. Leave out ConversationId, and send all the messages each time."
            );
        }

        var reader = new MessageReader(model, cancellationToken);
        reader.Read(messages);
        HostedCodeInterpreterTool[] interpreters = [.. options.Tools?.OfType<HostedCodeInterpreterTool>() ?? []];
        reader.Attach([.. interpreters.SelectMany(tool => tool.Inputs ?? [])]);
        var additions = options as FormworkChatOptions ?? new FormworkChatOptions();
        IList<AITool> tools = options.Tools ?? [];
        var request = new GenerationRequest
        {
            SystemInstruction = string.Join(
                "\n\n",
                reader.Instructions.Prepend(options.Instructions).Where(text => !string.IsNullOrEmpty(text))
            )
                is { Length: > 0 } all
                ? all
                : null,
            Messages = reader.Messages,
            Format = options.ResponseFormat is ChatResponseFormatJson json ? ReadFormat(json) : AnswerFormat.Text,
            Search = tools.OfType<HostedWebSearchTool>().Any() ? new SearchRequest() : null,
            ReadsUrls = additions.ReadsUrls,
            RunsCode = interpreters.Length > 0,
            Thinking = ReadThinking(options.Reasoning, additions.ThinkingBudget),
            Functions =
            [
                .. tools
                    .Where(tool => tool is not (HostedWebSearchTool or HostedCodeInterpreterTool))
                    .Select(ReadFunction),
            ],
            Calling = ReadCalling(options),
            Sampling = ReadSampling(options) with { CorrectsBias = additions.CorrectsBias },
            MaxOutputTokens = options.MaxOutputTokens,
            StopSequences = [.. options.StopSequences ?? []],
        };
        string[] warnings = [.. reader.Warnings, .. FindOptionsWithoutEffect(options, model)];
        return new ChatRequest(
            request,
            [.. warnings.Select(warning => new RequestWarning(RequestField.Messages, warning))],
            reader.Origins
        )
        {
            OnOverruled = additions.OnOverruled,
        };
    }

    /// <summary>
    /// A quote's place among the caller's messages. The text of attached files follows a message's own, and has no
    /// place.
    /// </summary>
    public (int Message, Range Range)? Locate(Quote? quote)
    {
        if (quote is null)
        {
            return null;
        }

        (int index, int length, int[] seams) = Origins[quote.Message];
        int Own(int offset) => offset - (Message.Separator.Length * seams.Count(seam => seam < offset));
        return Own(quote.End) <= length ? (index, Own(quote.Start)..Own(quote.End)) : null;
    }

    private static JsonFormat ReadFormat(ChatResponseFormatJson format)
    {
        string schema =
            format.Schema is not { } given ? "{}"
            : ExportedSchema.IsExported(given, format.SchemaName) ? ExportedSchema.Mend(given)
            : given.GetRawText();
        return new JsonFormat(
            format.SchemaDescription is { Length: > 0 } description
            && JsonNode.Parse(schema) is JsonObject root
            && root.TryAdd("description", description)
                ? root.ToJsonString()
                : schema
        );
    }

    private static FunctionDeclaration ReadFunction(AITool tool) =>
        tool is AIFunctionDeclaration function
            ? new FunctionDeclaration(function.Name)
            {
                Description = function.Description is { Length: > 0 } description ? description : null,
                Parameters = new JsonFormat(
                    function is AIFunction { UnderlyingMethod: not null }
                        ? ExportedSchema.Mend(function.JsonSchema)
                        : function.JsonSchema.GetRawText()
                ),
                ResponseSchema = function.ReturnJsonSchema?.GetRawText(),
            }
            : throw Faults.Invalid(
                $"Formwork has no tool like {tool?.GetType().Name ?? "null"}. "
                    + "Give it functions, a HostedWebSearchTool or a HostedCodeInterpreterTool."
            );

    private static CallingOptions ReadCalling(ChatOptions options) =>
        new()
        {
            Mode = options.ToolMode switch
            {
                NoneChatToolMode => CallingMode.None,
                RequiredChatToolMode => CallingMode.Any,
                _ => CallingMode.Auto,
            },
            AllowedNames = options.ToolMode is RequiredChatToolMode { RequiredFunctionName: { } name } ? [name] : [],
            AllowsSeveral = options.AllowMultipleToolCalls ?? true,
        };

    // An effort asks for the thought too unless it is declined. With neither, a thought is not asked for, since that
    // alone would turn thinking on.
    private static ThinkingOptions ReadThinking(ReasoningOptions? reasoning, int? budget) =>
        new()
        {
            Budget = budget,
            Level = reasoning?.Effort switch
            {
                null => null,
                ReasoningEffort.None => ThinkingLevel.Minimal,
                ReasoningEffort.Low => ThinkingLevel.Low,
                ReasoningEffort.Medium => ThinkingLevel.Medium,
                ReasoningEffort.High => ThinkingLevel.High,
                _ => ThinkingLevel.ExtraHigh,
            },
            IncludeThoughts = reasoning?.Output is { } output
                ? output != ReasoningOutput.None
                : budget is not (null or 0) || reasoning?.Effort is not (null or ReasoningEffort.None),
        };

    private static SamplingOptions ReadSampling(ChatOptions options) =>
        new()
        {
            Temperature = Widen(options.Temperature),
            TopK = options.TopK,
            TopP = Widen(options.TopP),
            Seed = options.Seed,
            PresencePenalty = Widen(options.PresencePenalty),
            FrequencyPenalty = Widen(options.FrequencyPenalty),
        };

    // By its digits, so that 0.7f is sent and reported as 0.7.
    private static double? Widen(float? value) =>
        value is float given
            ? double.Parse(given.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)
            : null;

    private static IEnumerable<string> FindOptionsWithoutEffect(ChatOptions options, ModelInfo model)
    {
        if (options.ModelId is { } id && !id.Equals(model.Name, StringComparison.OrdinalIgnoreCase))
        {
            yield return $"ModelId '{id}' has no effect: this client has only {model.Name}. Open another FormworkModel for another model.";
        }

        if (options.RawRepresentationFactory is not null)
        {
            yield return "RawRepresentationFactory has no effect. FormworkChatOptions has Formwork's own options.";
        }
    }
}
