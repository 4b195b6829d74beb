using Formwork.Server.Wire;

namespace Formwork.Server.Interactions;

/// <summary>A step that tells of a search, or of reading URLs. A model is not shown those of earlier turns.</summary>
/// <param name="CallId">What a call and its result share.</param>
internal abstract record LookupStep(string CallId) : Step
{
    public static IEnumerable<Step> AllOf(SourcesConsulted sources)
    {
        if (sources.EntryPoint is { } suggestions)
        {
            string id = Http.NewId();
            yield return new SearchCallStep(id, sources.Queries);
            yield return new SearchResultStep(id, suggestions);
        }

        if (sources.Urls.Count > 0)
        {
            string id = Http.NewId();
            yield return new UrlCallStep(id, [.. sources.Urls.Select(url => url.Url)]);
            yield return new UrlResultStep(id, sources.Urls);
        }
    }
}

internal abstract record LookupCallStep(string CallId, object Arguments) : LookupStep(CallId)
{
    public override object Describe() =>
        new
        {
            type = Type,
            id = CallId,
            arguments = Arguments,
        };

    public override object Opening() =>
        new
        {
            type = Type,
            id = CallId,
            arguments = new { },
        };

    public override IEnumerable<StepDelta> Deltas() =>
        [new(Text: null, _ => new { type = Type, arguments = Arguments })];
}

internal abstract record LookupResultStep(string CallId, IReadOnlyList<object> Result) : LookupStep(CallId)
{
    public override object Describe() =>
        new
        {
            type = Type,
            call_id = CallId,
            result = Result,
        };

    public override object Opening() =>
        new
        {
            type = Type,
            call_id = CallId,
            result = Array.Empty<object>(),
        };

    public override IEnumerable<StepDelta> Deltas() => [new(Text: null, _ => new { type = Type, result = Result })];
}

internal sealed record SearchCallStep(string CallId, IReadOnlyList<string> Queries)
    : LookupCallStep(CallId, new { queries = Queries })
{
    public override string Type => "google_search_call";
}

internal sealed record SearchResultStep(string CallId, string Suggestions)
    : LookupResultStep(CallId, [new { search_suggestions = Suggestions }])
{
    public override string Type => "google_search_result";
}

internal sealed record UrlCallStep(string CallId, IReadOnlyList<string> Urls)
    : LookupCallStep(CallId, new { urls = Urls })
{
    public override string Type => "url_context_call";
}

internal sealed record UrlResultStep(string CallId, IReadOnlyList<UrlOutcome> Outcomes)
    : LookupResultStep(
        CallId,
        [
            .. Outcomes.Select(outcome => new
            {
                url = outcome.Url,
                status = outcome.Status.ToString().ToLowerInvariant(),
            }),
        ]
    )
{
    public override string Type => "url_context_result";
}
