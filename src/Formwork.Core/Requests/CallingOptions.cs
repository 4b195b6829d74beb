namespace Formwork;

/// <summary>Which of the declared functions the model may call, and whether it must.</summary>
internal sealed record CallingOptions
{
    public CallingMode Mode { get; init; }

    /// <summary>The only functions that may be called. Empty allows all.</summary>
    public IReadOnlyList<string> AllowedNames { get; init; } = [];

    /// <summary>Whether one turn may have more than one call.</summary>
    public bool AllowsSeveral { get; init; } = true;
}

internal enum CallingMode
{
    /// <summary>The model calls or answers.</summary>
    Auto,

    /// <summary>The model must call.</summary>
    Any,

    /// <summary>The model must answer.</summary>
    None,

    /// <summary>The same as <see cref="Auto"/>, since every call is constrained.</summary>
    Validated,
}
