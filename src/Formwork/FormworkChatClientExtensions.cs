using System.Diagnostics.CodeAnalysis;
using System.Text.Json.Serialization.Metadata;
using Formwork.Library.Schemas;
using Formwork.Library.Typed;
using Microsoft.Extensions.AI;

namespace Formwork;

/// <summary>Typed answers from any <see cref="IChatClient"/>, with any middleware around it.</summary>
[SuppressMessage("ApiDesign", "RS0026", Justification = "The pair differs in a required JsonTypeInfo.")]
public static class FormworkChatClientExtensions
{
    /// <summary>Generates a record, class, enum, list, dictionary or plain value.</summary>
    /// <remarks>
    /// Where the client leads to a <see cref="FormworkModel"/>, the answer is held to the type's schema as it is
    /// written. Any other client's answer is checked against that schema, and after a miss the client is told the fault
    /// and asked again, three times in all.
    /// </remarks>
    /// <exception cref="FormworkException">The type is refused, or the client gives no valid answer.</exception>
    [RequiresUnreferencedCode(FormworkModel.Reflects), RequiresDynamicCode(FormworkModel.Reflects)]
    public static Task<T> GenerateAsync<T>(
        this IChatClient client,
        Prompt prompt,
        ChatOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(client);
        JsonTypeInfo<T> typeInfo = Contracts.Reflect<T>(client.GetService<FormworkModel>()?.JsonOptions);
        return client.GenerateAsync(prompt, typeInfo, options, cancellationToken);
    }

    /// <inheritdoc cref="GenerateAsync{T}(IChatClient, Prompt, ChatOptions?, CancellationToken)"/>
    public static async Task<T> GenerateAsync<T>(
        this IChatClient client,
        Prompt prompt,
        JsonTypeInfo<T> typeInfo,
        ChatOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(client);
        ArgumentNullException.ThrowIfNull(prompt);
        ArgumentNullException.ThrowIfNull(typeInfo);
        options = options?.Clone() ?? new ChatOptions();
        string? given = TypedFormat.SchemaIn(options);
        if (client.GetService<FormworkModel>() is null)
        {
            var asker = new CheckingAsker(client, options, given, typeInfo);
            return Contracts.Read(await asker.AskAsync(prompt, cancellationToken).ConfigureAwait(false), typeInfo);
        }

        options.ResponseFormat = given is null
            ? ChatResponseFormat.ForJsonSchema(Formats.JsonText.Parse(TypeSchema.Of(typeInfo)))
            : options.ResponseFormat;
        ChatResponse response = await client
            .GetResponseAsync(prompt.Messages, options, cancellationToken)
            .ConfigureAwait(false);
        return Contracts.Read(TypedFormat.AnswerIn(response), typeInfo);
    }
}
