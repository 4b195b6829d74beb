using Formwork.Fields;
using Formwork.Remote.Engines;

namespace Formwork.Remote.Answers;

/// <summary>A request that was accepted, with all that its candidates share.</summary>
/// <param name="Request">The request, whose values are all in range.</param>
/// <param name="Format">Null for plain text.</param>
/// <param name="Question">What the engine is asked first, but for its schema.</param>
/// <param name="Attempts">How often an answer is asked for.</param>
internal sealed record RemotePlan(GenerationRequest Request, RemoteFormat? Format, Question Question, int Attempts)
{
    private readonly List<RequestWarning> _warnings = [];

    /// <summary>The tokens after which a thought is broken off, for an engine that has no budget of its own.</summary>
    public int? ThoughtLimit { get; init; }

    public InputText Input { get; } = new(Request.Messages);

    /// <summary>Whether the answer is kept back until it is whole.</summary>
    public bool IsHeld => !Request.IsStreamed || Question.Logprobs is not null || Format?.NeedsWholeAnswer == true;

    public IReadOnlyList<RequestWarning> Warnings
    {
        get
        {
            lock (_warnings)
            {
                return [.. _warnings.Distinct()];
            }
        }
    }

    /// <summary>Any number of threads may call it at once.</summary>
    public void Warn(params IEnumerable<RequestWarning> warnings)
    {
        lock (_warnings)
        {
            _warnings.AddRange(warnings);
        }
    }
}
