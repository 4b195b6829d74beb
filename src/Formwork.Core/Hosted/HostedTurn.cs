using Formwork.Grounding;

namespace Formwork.Hosted;

/// <summary>One request while its hosted tools run, and what they have gathered for it.</summary>
internal sealed class HostedTurn(GenerationRequest request)
{
    public GenerationRequest Request => request;

    public Question Question { get; } = new(request.Messages);

    public List<string> Queries { get; } = [];

    /// <summary>The results of the search, best first.</summary>
    public List<Passage> Results { get; } = [];

    public List<Page> Pages { get; } = [];

    public List<RequestWarning> Warnings { get; } = [];

    public double? RetrievalScore { get; set; }

    /// <summary>The tokens that the model took to decide on the tools, and to write what they were given.</summary>
    public int AdviceTokens { get; set; }
}
