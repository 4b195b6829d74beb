namespace Formwork.Server.Interactions;

/// <summary>A step that tells of a search, of reading URLs, or of code. Its result has the same id.</summary>
internal abstract record LookupCallStep(string CallId, object Arguments) : Step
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

internal abstract record LookupResultStep(string CallId, IReadOnlyList<object> Result) : Step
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
