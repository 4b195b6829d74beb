namespace Formwork.Grounding;

/// <summary>Something that answers queries. Any number of threads may call it at once.</summary>
internal interface ISearchSource
{
    /// <summary>The best passages, best first. The query is only ever text: nothing in it is an operator.</summary>
    /// <exception cref="SearchException">The source failed.</exception>
    Task<IReadOnlyList<Passage>> SearchAsync(string query, int count, CancellationToken cancellationToken);
}
