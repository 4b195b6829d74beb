namespace Formwork.Remote.Engines;

/// <summary>What a server says of its model.</summary>
/// <param name="Kind">The server's kind.</param>
/// <param name="Id">What the server calls the model.</param>
/// <param name="ContextSize">The most tokens of a prompt and its answer.</param>
internal sealed record ServedModel(EngineKind Kind, string Id, int ContextSize)
{
    /// <summary>The id without an owner, a folder or <c>.gguf</c>, so that it can stand in a URL's path.</summary>
    public string Name =>
        Id.TrimEnd('/').Split('/', '\\')[^1] is var last && last.EndsWith(".gguf", StringComparison.OrdinalIgnoreCase)
            ? last[..^5]
            : last;

    /// <summary>All kinds, where the server does not say: it will then refuse the others itself.</summary>
    public MediaKinds Media { get; init; } = MediaKinds.All;

    /// <summary>Whether it thinks apart from its answer. Null where the server does not say.</summary>
    public bool? Thinks { get; init; }

    /// <summary>
    /// Whether its chat route waits for a thought to end before it enforces a schema, even if there is none.
    /// </summary>
    public bool AwaitsThought { get; init; }

    /// <summary>Whether the server is another Formwork, which enforces every keyword on either of its routes.</summary>
    public bool IsFormwork { get; init; }
}
