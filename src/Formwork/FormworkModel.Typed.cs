using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using Formwork.Fields;
using Formwork.Library.Chat;
using Formwork.Library.Opening;
using Formwork.Library.Schemas;
using Formwork.Library.Typed;
using Microsoft.Extensions.AI;

namespace Formwork;

[SuppressMessage(
    "ApiDesign",
    "RS0026",
    Justification = "Each pair differs in a required JsonTypeInfo, as JsonSerializer's own do."
)]
public sealed partial class FormworkModel
{
    internal const string Reflects =
        "It reads the type by reflection. In a trimmed app, use the overload that takes a JsonTypeInfo.";

    /// <summary>How types map to JSON, or null for the defaults.</summary>
    internal JsonSerializerOptions? JsonOptions => _jsonOptions;

    /// <summary>Generates a record, class, enum, list, dictionary or plain value.</summary>
    /// <exception cref="FormworkException">The type or the request is refused, or the model fails.</exception>
    [RequiresUnreferencedCode(Reflects), RequiresDynamicCode(Reflects)]
    public Task<T> GenerateAsync<T>(
        Prompt prompt,
        ChatOptions? options = null,
        CancellationToken cancellationToken = default
    ) => GenerateAsync(prompt, Contracts.Reflect<T>(_jsonOptions), options, cancellationToken);

    /// <inheritdoc cref="GenerateAsync{T}(Prompt, ChatOptions?, CancellationToken)"/>
    public async Task<T> GenerateAsync<T>(
        Prompt prompt,
        JsonTypeInfo<T> typeInfo,
        ChatOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ChatRequest asked = ReadTyped(prompt, typeInfo, options, TypeSchema.Of, cancellationToken);
        GenerationResponse response = await GenerationResponse
            .CollectAsync(RunAsync(asked, cancellationToken))
            .ConfigureAwait(false);
        return Contracts.Read(response.Candidates[0].Text, typeInfo);
    }

    /// <summary>
    /// Generates a value, and tells how it came about: each field's confidence and source, the thought, the citations
    /// and the token counts.
    /// </summary>
    /// <inheritdoc cref="GenerateAsync{T}(Prompt, ChatOptions?, CancellationToken)" path="/exception"/>
    [RequiresUnreferencedCode(Reflects), RequiresDynamicCode(Reflects)]
    public Task<Explanation<T>> ExplainAsync<T>(
        Prompt prompt,
        ChatOptions? options = null,
        CancellationToken cancellationToken = default
    ) => ExplainAsync(prompt, Contracts.Reflect<T>(_jsonOptions), options, cancellationToken);

    /// <inheritdoc cref="ExplainAsync{T}(Prompt, ChatOptions?, CancellationToken)"/>
    public async Task<Explanation<T>> ExplainAsync<T>(
        Prompt prompt,
        JsonTypeInfo<T> typeInfo,
        ChatOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ChatRequest asked = ReadTyped(prompt, typeInfo, options, TypeSchema.Of, cancellationToken);
        List<GenerationEvent> events = await RunAsync(
                asked with
                {
                    Request = asked.Request with { Explains = true },
                },
                cancellationToken
            )
            .ToListAsync(cancellationToken)
            .ConfigureAwait(false);
        var response = events.Select(new UpdateWriter().Write).OfType<ChatResponseUpdate>().ToChatResponse();
        var fields = new OrderedDictionary<string, FieldExplanation>();
        foreach (FieldNote note in events.OfType<FieldsExplained>().SelectMany(explained => explained.Fields))
        {
            fields[note.Pointer] = new FieldExplanation(note, asked.Locate(note.Quote));
        }

        return new Explanation<T>(Contracts.Read(response.Text, typeInfo), fields, response);
    }

    /// <summary>Generates a value, and yields a new copy of it whenever it has grown. The last is whole.</summary>
    /// <remarks>
    /// Until then, a member that has not come yet has its default value, even null where its type allows none.
    /// </remarks>
    /// <inheritdoc cref="GenerateAsync{T}(Prompt, ChatOptions?, CancellationToken)" path="/exception"/>
    [RequiresUnreferencedCode(Reflects), RequiresDynamicCode(Reflects)]
    public IAsyncEnumerable<T> StreamAsync<T>(
        Prompt prompt,
        ChatOptions? options = null,
        CancellationToken cancellationToken = default
    ) => StreamAsync(prompt, Contracts.Reflect<T>(_jsonOptions), options, cancellationToken);

    /// <inheritdoc cref="StreamAsync{T}(Prompt, ChatOptions?, CancellationToken)"/>
    public async IAsyncEnumerable<T> StreamAsync<T>(
        Prompt prompt,
        JsonTypeInfo<T> typeInfo,
        ChatOptions? options = null,
        [EnumeratorCancellation] CancellationToken cancellationToken = default
    )
    {
        ChatRequest asked = ReadTyped(prompt, typeInfo, options, TypeSchema.Of, cancellationToken);
        var json = new GrowingJson();
        var partials = new PartialReader<T>(typeInfo);
        await foreach (string text in StreamTextAsync(asked, cancellationToken).ConfigureAwait(false))
        {
            json.Append(text);
            if (partials.TryRead(json, out T? partial))
            {
                yield return partial;
            }
        }

        yield return Contracts.Read(json.Text, typeInfo);
    }

    /// <summary>Generates a list of <typeparamref name="T"/>, and yields each item as soon as it is whole.</summary>
    /// <inheritdoc cref="GenerateAsync{T}(Prompt, ChatOptions?, CancellationToken)" path="/exception"/>
    [RequiresUnreferencedCode(Reflects), RequiresDynamicCode(Reflects)]
    public IAsyncEnumerable<T> StreamItemsAsync<T>(
        Prompt prompt,
        ChatOptions? options = null,
        CancellationToken cancellationToken = default
    ) => StreamItemsAsync(prompt, Contracts.Reflect<T>(_jsonOptions), options, cancellationToken);

    /// <inheritdoc cref="StreamItemsAsync{T}(Prompt, ChatOptions?, CancellationToken)"/>
    public async IAsyncEnumerable<T> StreamItemsAsync<T>(
        Prompt prompt,
        JsonTypeInfo<T> typeInfo,
        ChatOptions? options = null,
        [EnumeratorCancellation] CancellationToken cancellationToken = default
    )
    {
        var json = new GrowingJson();
        await foreach (
            string text in StreamTextAsync(
                    ReadTyped(prompt, typeInfo, options, TypeSchema.OfList, cancellationToken),
                    cancellationToken
                )
                .ConfigureAwait(false)
        )
        {
            foreach (JsonSpan item in json.Append(text).Where(value => value.Step is { IsItem: true, Parent: null }))
            {
                yield return Contracts.Read(json.TextOf(item), typeInfo);
            }
        }

        if (!json.Text.TrimStart().StartsWith('['))
        {
            throw Faults.Invalid(
                "The answer is not a list, so it has no items. "
                    + "Give ResponseFormat the schema of the whole list, or leave it out."
            );
        }
    }

    /// <summary>
    /// Chooses one of an enum's members, and gives the probability of each. The temperature is 0 unless the options set
    /// one.
    /// </summary>
    /// <remarks>
    /// The model is shown each member's name or <c>[JsonStringEnumMemberName]</c>, and any <c>[Description]</c>.
    /// </remarks>
    /// <inheritdoc cref="GenerateAsync{T}(Prompt, ChatOptions?, CancellationToken)" path="/exception"/>
    public async Task<Classification<TEnum>> ClassifyAsync<TEnum>(
        Prompt prompt,
        ChatOptions? options = null,
        CancellationToken cancellationToken = default
    )
        where TEnum : struct, Enum
    {
        var members = new EnumMembers(typeof(TEnum));
        ChatRequest asked = ReadWithoutFunctions(prompt, options, cancellationToken);
        GenerationRequest request = asked.Request with
        {
            Format = options?.ResponseFormat is null
                ? new EnumSchemaFormat(TypeSchema.OfLabels(members))
                : throw Faults.Invalid("The enum is the format of a classification. Leave out ResponseFormat."),
            Explains = true,
            Sampling = asked.Request.Sampling with { Temperature = asked.Request.Sampling.Temperature ?? 0 },
        };
        Candidate answer = (
            await GenerationResponse
                .CollectAsync(RunAsync(asked with { Request = request }, cancellationToken))
                .ConfigureAwait(false)
        ).Candidates[0];
        var probabilities = new OrderedDictionary<TEnum, double>();
        foreach (OptionProbability option in answer.Fields.SelectMany(field => field.Options))
        {
            probabilities[(TEnum)members.ValueOf(option.Value)] = option.Probability;
        }

        return new Classification<TEnum>((TEnum)members.ValueOf(answer.Text), probabilities);
    }

    /// <summary>
    /// The JSON Schema that answers of a type are held to, for the command line, a server, or
    /// <c>SchemaSamplingPipeline</c>.
    /// </summary>
    /// <param name="jsonOptions">
    /// How the type maps to JSON. Null has camel-case names, enums as strings, and public fields.
    /// </param>
    /// <exception cref="FormworkException">No schema can promise that the type deserialises.</exception>
    [RequiresUnreferencedCode(Reflects), RequiresDynamicCode(Reflects)]
    [SuppressMessage(
        "ApiDesign",
        "RS0027",
        Justification = "The other overload is not generic, so no call can mean both."
    )]
    public static string GetSchema<T>(JsonSerializerOptions? jsonOptions = null) =>
        GetSchema(Contracts.Reflect<T>(jsonOptions));

    /// <inheritdoc cref="GetSchema{T}(JsonSerializerOptions?)" path="/*[not(self::param)]"/>
    public static string GetSchema(JsonTypeInfo typeInfo)
    {
        ArgumentNullException.ThrowIfNull(typeInfo);
        return TypeSchema.Of(typeInfo);
    }

    private IAsyncEnumerable<string> StreamTextAsync(ChatRequest asked, CancellationToken cancellationToken) =>
        RunAsync(asked with { Request = asked.Request with { IsStreamed = true } }, cancellationToken)
            .OfType<TextDelta>()
            .Select(delta => delta.Text);

    /// <summary>A schema in the options takes the place of the type's own.</summary>
    private ChatRequest ReadTyped(
        Prompt prompt,
        JsonTypeInfo typeInfo,
        ChatOptions? options,
        Func<JsonTypeInfo, string> schemaOf,
        CancellationToken cancellationToken
    )
    {
        ArgumentNullException.ThrowIfNull(typeInfo);
        ChatRequest asked = ReadWithoutFunctions(prompt, options, cancellationToken);
        return TypedFormat.SchemaIn(options) is not null
            ? asked
            : asked with
            {
                Request = asked.Request with { Format = new JsonFormat(schemaOf(typeInfo)) },
            };
    }

    private ChatRequest ReadWithoutFunctions(Prompt prompt, ChatOptions? options, CancellationToken cancellationToken)
    {
        ChatRequest asked = Read(prompt, options, cancellationToken);
        return asked.Request is { Functions.Count: > 0, Calling.Mode: not CallingMode.None }
            ? throw Faults.Invalid(
                "This method runs no functions. "
                    + "Wrap the model with UseFunctionInvocation, and call GenerateAsync<T> on that client."
            )
            : asked;
    }
}
