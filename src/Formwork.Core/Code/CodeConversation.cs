using Formwork.Grounding;

namespace Formwork.Code;

/// <summary>Makes the requests of a turn that has code, in its history or to come. Its candidates share it.</summary>
internal sealed class CodeConversation
{
    private readonly GenerationRequest _request;
    private readonly List<Message> _history = [];

    /// <summary>For each message of <see cref="_history"/>, the index of the request's that it came from.</summary>
    private readonly List<int> _origins = [];

    /// <summary>The model's last turn, if the answer goes on from it. Code comes before it.</summary>
    private readonly Message[] _start;

    /// <exception cref="RequestException">Earlier code is out of order, or the files are too large.</exception>
    public CodeConversation(GenerationRequest request)
    {
        Function = new CodeFunction(request);
        Files = request.RunsCode ? CodeFile.Of(request.Messages) : [];
        _request = request with { RunsCode = false };
        foreach ((int index, Message message) in request.Messages.Index())
        {
            List<Message> turns = Function.Unfold(message);
            _history.AddRange(turns);
            _origins.AddRange(turns.Select(_ => index));
        }

        _start = [.. _history.Skip(_history.FindLastIndex(message => message.Role == Role.User) + 1)];
        _history.RemoveRange(_history.Count - _start.Length, _start.Length);
        First = request.RunsCode ? Function.Offer(Plain([]), Files) : Plain([]);

        // With no function of the caller's to call, "must call" is met by the first piece of code.
        if (request is { RunsCode: true, Calling.Mode: CallingMode.Any, Functions.Count: 0 })
        {
            _request = _request with { Calling = new() };
        }
    }

    public CodeFunction Function { get; }

    public IReadOnlyList<CodeFile> Files { get; }

    /// <summary>The request before any code has run.</summary>
    public GenerationRequest First { get; }

    /// <param name="rounds">What the model has written and run in this turn.</param>
    /// <param name="mayRun">Whether it may write more code.</param>
    /// <param name="outputLength">The most characters that it is shown of each output.</param>
    public GenerationRequest After(IEnumerable<Message> rounds, bool mayRun, int outputLength)
    {
        GenerationRequest plain = Plain(
            rounds
                .Select(round =>
                    round.Changing<CodeResultPart>(result => result with { Output = Ends(result.Output, outputLength) })
                )
                .SelectMany(Function.Unfold)
        );
        return mayRun ? Function.Offer(plain, Files) : plain;
    }

    /// <summary>The same span in the request as it was made.</summary>
    public Quote? InOriginal(Quote? quote) =>
        quote is null || quote.Message >= _history.Count ? null : quote with { Message = _origins[quote.Message] };

    // A result or an error stands at the end.
    private static string Ends(string text, int length) =>
        text.Length <= length
            ? text
            : $"{PassageSplitter.Clip(text, length / 2)}\n[The middle of the output is left out.]\n"
                + text[PassageSplitter.Clip(text, text.Length - (length / 2)).Length..];

    private GenerationRequest Plain(IEnumerable<Message> rounds) =>
        _request with
        {
            Messages = [.. _history, .. rounds, .. _start],
        };
}
