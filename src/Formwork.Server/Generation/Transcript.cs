using System.Buffers.Text;
using System.Text;
using Formwork.Server.Wire;
using Formwork.Thinking;

namespace Formwork.Server.Generation;

/// <summary>
/// Collects the turns of a request. A model's pieces are joined with nothing between, since SDKs send a streamed answer
/// back as its chunks.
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
    private readonly StringBuilder _text = new();
    private readonly StringBuilder _thought = new();
    private readonly List<FunctionCall> _calls = [];
    private bool _isInModelTurn;

    public bool IsEmpty => _messages.Count == 0 && !_isInModelTurn;

    public void Say(Role role, string text)
    {
        if (role == Role.User)
        {
            Add(new Message(role, text));
            return;
        }

        _isInModelTurn = true;
        _text.Append(text);
    }

    /// <summary>Adds a whole turn of the user's.</summary>
    public void Add(Message message)
    {
        EndModelTurn();
        _messages.Add(message);
    }

    public void Think(string? thought)
    {
        _isInModelTurn = true;
        _thought.Append(thought);
    }

    /// <summary>
    /// Takes the signature of the model's turn in hand, if there is one. It stands for the whole thought.
    /// </summary>
    public void Sign(WireValue signature)
    {
        if (signature.Text() is { Length: > 0 } && _isInModelTurn)
        {
            _signatures.Add((_messages.Count, signature));
        }
    }

    public void Call(FunctionCall call)
    {
        _isInModelTurn = true;
        _calls.Add(call);
    }

    public void Return(FunctionResult result) => Add(new Message(Role.User, "") { Results = [result] });

    public IReadOnlyList<Message> Messages()
    {
        EndModelTurn();
        foreach ((int index, WireValue signature) in _signatures.TakeLast(MaxSignatures))
        {
            _messages[index] = _messages[index] with { Thought = Recall(signature) ?? _messages[index].Thought };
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
        if (_isInModelTurn)
        {
            _messages.Add(
                new Message(Role.Model, _text.ToString())
                {
                    Thought = _thought.Length > 0 ? _thought.ToString() : null,
                    Calls = [.. _calls],
                }
            );
            _text.Clear();
            _thought.Clear();
            _calls.Clear();
            _isInModelTurn = false;
        }
    }
}
