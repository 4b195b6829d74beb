namespace Formwork.Grounding;

/// <summary>What has been gathered for one request.</summary>
internal sealed class Findings
{
    public List<string> Queries { get; } = [];

    /// <summary>The results of the search, best first.</summary>
    public List<Passage> Results { get; } = [];

    public List<Page> Pages { get; } = [];

    public List<RequestWarning> Warnings { get; } = [];

    public double? RetrievalScore { get; set; }

    /// <summary>The tokens that deciding and writing queries took.</summary>
    public int AdviceTokens { get; set; }
}
