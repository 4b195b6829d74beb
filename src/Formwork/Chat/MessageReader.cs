using System.Buffers.Text;
using System.Text.Json;
using Formwork.Documents;
using Formwork.Documents.Media;
using Formwork.Formats;
using Formwork.Library.Opening;
using Formwork.Text;
using Formwork.Thinking;
using Microsoft.Extensions.AI;

namespace Formwork.Library.Chat;

/// <summary>Reads one conversation of Microsoft.Extensions.AI, with the text of its attached documents.</summary>
internal sealed class MessageReader(ModelInfo model, CancellationToken cancellationToken)
{
    private static readonly ChatRole Developer = new("developer");

    public List<string> Instructions { get; } = [];

    public List<Message> Messages { get; } = [];

    /// <inheritdoc cref="ChatRequest.Origins"/>
    public List<(int Index, int TextLength, int[] Seams)> Origins { get; } = [];

    public List<string> Warnings { get; } = [];

    /// <exception cref="FormworkException">A message has a role or a content that the model cannot read.</exception>
    public void Read(IReadOnlyList<ChatMessage> messages)
    {
        foreach ((int index, ChatMessage message) in messages.Index())
        {
            Message read = ReadMessage(
                message ?? throw Faults.Invalid($"Message {index} is null. Leave it out."),
                index
            );
            if (message.Role != ChatRole.System && message.Role != Developer)
            {
                Messages.Add(read);
                Origins.Add((index, message.Text.Length, Seams(read)));
            }
            else
            {
                Instructions.Add(
                    read is { Media: [], Calls: [], Results: [] }
                        ? read.Text
                        : throw Faults.Invalid($"Message {index} is a system message, which can hold only text.")
                );
            }
        }
    }

    /// <summary>Adds the files of a code interpreter to the user's last message.</summary>
    public void Attach(AIContent[] files)
    {
        int last = Messages.FindLastIndex(message => message.IsQuestion);
        if (files.Length > 0 && last >= 0)
        {
            IEnumerable<DocumentPart> documents = files.Select(file =>
                ReadDocument(
                    file as DataContent
                        ?? throw Faults.Invalid("Give each of a HostedCodeInterpreterTool's Inputs as DataContent."),
                    Origins[last].Index
                )
            );
            Messages[last] = Messages[last] with { Parts = [.. Messages[last].Parts, .. documents] };
        }
    }

    private static int[] Seams(Message message)
    {
        int end = -Message.Separator.Length;
        return
        [
            .. message
                .Parts.OfType<TextPart>()
                .Where(part => message.Role == Role.User && part is not DocumentPart && part.Text.Length > 0)
                .SkipLast(1)
                .Select(part => end += Message.Separator.Length + part.Text.Length),
        ];
    }

    private static Role RoleOf(ChatRole role, int index) =>
        role == ChatRole.Assistant ? Role.Model
        : role == ChatRole.User || role == ChatRole.Tool || role == ChatRole.System || role == Developer ? Role.User
        : throw Faults.Invalid($"Message {index} has the role '{role}'. Use system, user, assistant or tool.");

    private static string? ReadThought(TextReasoningContent[] parts) =>
        parts
            .Select(part =>
                part.ProtectedData is { } data && Base64.IsValid(data)
                    ? ThoughtSignature.Read(Convert.FromBase64String(data))
                    : null
            )
            .FirstOrDefault(thought => thought is not null)
        ?? (string.Concat(parts.Select(part => part.Text)) is { Length: > 0 } text ? text : null);

    private static FunctionCall ReadCall(FunctionCallContent call) =>
        new(
            call.Name,
            call.Arguments is null ? "{}" : ToJson(call.Arguments, typeof(IDictionary<string, object?>)),
            call.CallId
        );

    private static FunctionResult ReadResult(FunctionResultContent result) =>
        new(Name: null, result.Result as string ?? ToJson(result.Result, typeof(object)), result.CallId);

    private static string ToJson(object? value, Type type) =>
        JsonText.Write(JsonSerializer.SerializeToElement(value, AIJsonUtilities.DefaultOptions.GetTypeInfo(type)));

    private Message ReadMessage(ChatMessage message, int index)
    {
        IList<AIContent> contents = message.Contents;
        if (
            contents.FirstOrDefault(content =>
                content
                    is not (
                        TextContent
                        or TextReasoningContent
                        or DataContent
                        or FunctionCallContent
                        or FunctionResultContent
                        or CodeInterpreterToolCallContent
                        or CodeInterpreterToolResultContent
                        or UsageContent
                    )
            ) is
            { } other
        )
        {
            throw Faults.Invalid(
                $"Message {index} holds {other.GetType().Name}, which Formwork does not read. "
                    + "Send text, or a file's bytes as DataContent."
            );
        }

        // Documents follow the message's own text, so that a quote's offsets count in that text as the caller has it.
        return new Message(
            RoleOf(message.Role, index),
            [
                .. ReadThought([.. contents.OfType<TextReasoningContent>()]) is { } thought
                    ? [new ThoughtPart(thought)]
                    : (ThoughtPart[])[],
                .. contents.OfType<FunctionResultContent>().Select(ReadResult),
                .. ReadInOrder(message),
                .. contents
                    .OfType<DataContent>()
                    .Where(data => AsMedia(data) is null)
                    .Select(data => ReadDocument(data, index)),
                .. contents.OfType<FunctionCallContent>().Select(ReadCall),
            ]
        );
    }

    /// <summary>The message's own text, parted where media stand in it.</summary>
    private List<MessagePart> ReadInOrder(ChatMessage message)
    {
        var parts = new List<MessagePart>();
        var stretch = new ChatMessage(message.Role, []);
        foreach (AIContent content in message.Contents)
        {
            if (content is DataContent data && AsMedia(data) is { } media)
            {
                parts.AddRange([.. CodeContents.Read(stretch).Where(part => part is not TextPart { Text: "" }), media]);
                stretch.Contents.Clear();
            }
            else
            {
                stretch.Contents.Add(content);
            }
        }

        return [.. parts, .. CodeContents.Read(stretch)];
    }

    private MediaPart? AsMedia(DataContent data) =>
        MediaPart.KindOf(data.MediaType) != MediaKinds.None
            ? new(data.MediaType.Split(';')[0].Trim().ToLowerInvariant(), data.Data) { Name = data.Name }
        : model.Pdf != PdfView.Text && MediaFormats.IsPdf(data.Data.Span)
            ? new(MediaPart.PdfType, data.Data) { Name = data.Name }
        : null;

    private DocumentPart ReadDocument(DataContent data, int index)
    {
        string name = data.Name ?? $"The {data.MediaType} content of message {index}";
        try
        {
            var options = new ReadOptions
            {
                MediaType = data.MediaType,
                EncodingExample = "Encoding.GetString, and send it as text",
            };
            Document document = DocumentReader.Read(data.Data.ToArray(), name, options, cancellationToken);
            Warnings.AddRange(document.Warnings.Select(warning => $"{name}: {warning}"));
            return string.IsNullOrWhiteSpace(document.Text)
                ? throw Faults.Invalid(
                    $"{name} has no text, so an answer about it would be made up. Check that it is the right input."
                )
                : new DocumentPart(data.Name is null ? document.Text : $"File {data.Name}:\n{document.Text}")
                {
                    Name = data.Name,
                    MediaType = data.MediaType,
                    Content = document.Text,
                };
        }
        catch (TextException fault)
        {
            throw Faults.Translate(fault)!;
        }
    }
}
