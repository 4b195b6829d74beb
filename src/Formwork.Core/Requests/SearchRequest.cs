namespace Formwork;

/// <summary>Lets a model search before it answers.</summary>
internal sealed record SearchRequest
{
    /// <summary>
    /// From 0 to 1: search only when the model's probability that it needs to is above this, and report that
    /// probability. At 0 it always searches. Null leaves the choice to the model, where it is able to choose.
    /// </summary>
    public double? DynamicThreshold { get; init; }

    /// <summary>Results from these hosts, and from hosts under them, are dropped.</summary>
    public IReadOnlyList<string> ExcludedDomains { get; init; } = [];
}
