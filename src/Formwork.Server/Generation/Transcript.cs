using System.Buffers.Text;
using System.Text;
using Formwork.Server.Wire;
using Formwork.Thinking;

namespace Formwork.Server.Generation;

/// <summary>
/// Collects the parts of a request into messages. Each part of the user's is a message of its own, so that a quote can
/// name it. A model's pieces are joined with nothing between, since SDKs send a streamed answer back as its chunks.
/// </summary>
internal sealed class Transcript(Warnings warnings)
{
    /// <summary>
    /// A few bytes of a signature can unpack to a megabyte, and a model is shown only its latest thoughts.
    /// </summary>
    public const int MaxSignatures = 32;

    /// <summary>What Google tells clients to send where they have no signature.</summary>
    private static readonly string[] Placeholders =
    [
        "skip_thought_signature_validator",
        "context_engineering_is_the_way_to_go",
    ];

    private readonly List<Message> _messages = [];
    private readonly List<(int Message, WireValue Signature)> _signatures = [];
    private readonly List<MessagePart> _modelTurn = [];

    public bool IsEmpty => _messages.Count + _modelTurn.Count == 0;

    public void Add(Role role, MessagePart part)
    {
        if (role == Role.Model)
        {
            _modelTurn.Add(part);
            return;
        }

        EndModelTurn();
        _messages.Add(new Message(role, part));
    }

    public void Say(Role role, string text) => Add(role, new TextPart(text));

    public void Think(string? thought) => Add(Role.Model, new ThoughtPart(thought ?? ""));

    /// <summary>
    /// Takes the signature of the model's turn in hand, if there is one. It stands for the whole thought.
    /// </summary>
    public void Sign(WireValue signature)
    {
        if (signature.Text() is { Length: > 0 } && _modelTurn.Count > 0)
        {
            _signatures.Add((_messages.Count, signature));
        }
    }

    public void Call(FunctionCall call) => Add(Role.Model, call);

    public void Return(FunctionResult result) => Add(Role.User, result);

    public IReadOnlyList<Message> Messages()
    {
        EndModelTurn();
        foreach ((int index, WireValue signature) in _signatures.TakeLast(MaxSignatures))
        {
            if (Recall(signature) is { } thought)
            {
                _messages[index] = new Message(
                    Role.Model,
                    [new ThoughtPart(thought), .. _messages[index].Parts.Where(part => part is not ThoughtPart)]
                );
            }
        }

        _signatures.Clear();
        return _messages;
    }

    private string? Recall(WireValue signature)
    {
        string text = signature.RequiredText().Replace('+', '-').Replace('/', '_');
        byte[] bytes = Base64Url.IsValid(text) ? Base64Url.DecodeFromChars(text) : [];
        string? thought = ThoughtSignature.Read(bytes);

        // Some SDKs send a placeholder as it stands, and some as base64.
        if (
            thought is null
            && !Placeholders.Any(placeholder => placeholder == text || Ascii.Equals(bytes, placeholder))
        )
        {
            warnings.Add(signature.Path, "Has no effect, since it is not a signature that Formwork made.");
        }

        return thought;
    }

    private void EndModelTurn()
    {
        if (_modelTurn.Count > 0)
        {
            _modelTurn.RemoveAll(part => part is TextPart { Text: "" } or ThoughtPart { Text: "" });
            _messages.Add(
                new Message(
                    Role.Model,
                    _modelTurn.Count == 0 ? [new TextPart("")] : [.. ResponseBuilder.Join(_modelTurn)]
                )
            );
            _modelTurn.Clear();
        }
    }
}
