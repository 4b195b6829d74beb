namespace Formwork;

/// <summary>
/// Whether, and for how long, a model thinks before it answers. With nothing set, a model with thinking markers of its
/// own thinks as it likes, and any other does not.
/// </summary>
internal sealed record ThinkingOptions
{
    /// <summary>The <see cref="Budget"/> that leaves the length of the thought to the model.</summary>
    public const int Dynamic = -1;

    public static ThinkingOptions Off { get; } = new() { Budget = 0 };

    /// <summary>The most tokens in each candidate's thought: 0 for no thought, or <see cref="Dynamic"/>.</summary>
    public int? Budget { get; init; }

    /// <summary>A budget by name. A request may have a level or a budget, but not both.</summary>
    public ThinkingLevel? Level { get; init; }

    /// <summary>Whether the thought is sent as <see cref="ThoughtDelta"/>s. Alone, it asks for thinking.</summary>
    public bool IncludeThoughts { get; init; }
}

internal enum ThinkingLevel
{
    Minimal,
    Low,
    Medium,
    High,
    ExtraHigh,
}
