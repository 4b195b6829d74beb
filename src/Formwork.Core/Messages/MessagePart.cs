namespace Formwork;

/// <summary>One thing that a turn holds. Requests, responses and stored runs are all made of these.</summary>
internal abstract record MessagePart;

internal record TextPart(string Text) : MessagePart
{
    /// <summary>For a model's answer, the sources that back stretches of it.</summary>
    public IReadOnlyList<UrlCitation> Citations { get; init; } = [];

    /// <summary>The citations, with offsets that count code points in place of bytes.</summary>
    public IEnumerable<UrlCitation> CitationsInCharacters()
    {
        byte[] bytes = System.Text.Encoding.UTF8.GetBytes(Text);
        int Characters(int offset) => bytes.Take(offset).Count(value => (value & 0xC0) != 0x80);
        return Citations.Select(citation =>
            citation with
            {
                Start = Characters(citation.Start),
                End = Characters(citation.End),
            }
        );
    }
}

/// <summary>The text of a file that was given with a turn.</summary>
internal sealed record DocumentPart(string Text) : TextPart(Text)
{
    /// <summary>What its sender called it, if anything.</summary>
    public string? Name { get; init; }

    public string? MediaType { get; init; }

    /// <summary>What code can read: the whole text, with nothing added to it or cut from it.</summary>
    public string Content { get; init; } = Text;
}

/// <summary>What the model thought before it answered or called.</summary>
/// <param name="Text">In a response, it is empty unless the request asked to include thoughts.</param>
/// <param name="Signature">The whole thought as <see cref="Thinking.ThoughtSignature"/> packs it, once it is over.</param>
internal sealed record ThoughtPart(string Text, byte[]? Signature = null) : MessagePart;

/// <summary>A call of a function, in a turn of the model's.</summary>
/// <param name="Name">The function's name.</param>
/// <param name="Arguments">A JSON object, as text.</param>
/// <param name="Id">What a result may name it by. A call that Formwork made always has one.</param>
internal sealed record FunctionCall(string Name, string Arguments, string? Id = null) : MessagePart;

/// <summary>What a call gave, in a turn of the user's. It needs a name, or the id of an earlier call.</summary>
/// <param name="Name">The function's name.</param>
/// <param name="Content">JSON or any other text.</param>
/// <param name="Id">The call's id.</param>
internal sealed record FunctionResult(string? Name, string Content, string? Id = null) : MessagePart;

/// <summary>A search that was run for an answer. A model is not shown those of earlier turns.</summary>
/// <param name="Id">What an edge may name it by.</param>
/// <param name="Queries">What was searched for.</param>
/// <param name="EntryPoint">The queries as escaped HTML.</param>
internal sealed record SearchPart(string Id, IReadOnlyList<string> Queries, string EntryPoint) : MessagePart;

/// <summary>The URLs that were read for an answer. A model is not shown those of earlier turns.</summary>
internal sealed record UrlReadingPart(string Id, IReadOnlyList<UrlOutcome> Outcomes) : MessagePart;
