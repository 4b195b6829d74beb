using Formwork.Hosted;

namespace Formwork.Grounding;

/// <summary>The hosted tool that reads the URLs in the user's turns.</summary>
internal sealed class UrlReader(IPageReader pages) : IHostedTool
{
    public string Name => "url_context";

    public bool IsWanted(GenerationRequest request) =>
        request.ReadsUrls && PromptUrls.Find(request.Messages).Length > 0;

    public async Task UseAsync(HostedTurn turn, CancellationToken cancellationToken)
    {
        IEnumerable<Task<Page>> reading = PromptUrls
            .Find(turn.Request.Messages)
            .Select(url => pages.ReadAsync(url, cancellationToken));
        turn.Pages.AddRange(await Task.WhenAll(reading).ConfigureAwait(false));
        turn.Warnings.AddRange(
            turn.Pages.SelectMany(page =>
                    page.Fault is null
                        ? page.Warnings.Select(warning => $"{page.Url}: {warning}")
                        : [$"{page.Url} was not read. {page.Fault}"]
                )
                .Select(message => new RequestWarning(RequestField.UrlContext, message))
        );
    }
}
