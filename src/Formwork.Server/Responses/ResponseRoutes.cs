using Formwork.Server.Generation;
using Formwork.Server.Models;
using Formwork.Server.Runs;
using Formwork.Server.Wire;

namespace Formwork.Server.Responses;

/// <summary>OpenAI's Responses API.</summary>
internal sealed class ResponseRoutes(
    ServedModels models,
    Translator translator,
    Dispatcher dispatcher,
    Runner runner,
    RunStore store
)
{
    public void Map(IEndpointRouteBuilder routes)
    {
        foreach (RouteGroupBuilder group in ApiForm.OpenAI.Groups(routes, "/responses"))
        {
            group.MapPost("", CreateAsync);
            group.MapPost("/input_tokens", CountTokensAsync);
            group.MapGet("/{id}", GetAsync);
            group.MapGet("/{id}/input_items", ListInputAsync);
            group.MapDelete("/{id}", DeleteAsync);
            group.MapPost("/{id}/cancel", CancelAsync);
        }
    }

    /// <summary>The whole response to a body, as a batch wants it.</summary>
    public async Task<object> AnswerAsync(WireObject body, Translation translation, CancellationToken cancellationToken)
    {
        RunRequest asked = new ResponseRequestReader(translation, runner).Read(body) with
        {
            IsStreamed = false,
            IsBackground = false,
        };
        LiveRun run = await runner.StartAsync(
            models.Find(asked.Model).Generator,
            asked,
            translation,
            cancellationToken
        );
        return ResponseWriter.Describe(await run.WaitAsync(cancellationToken));
    }

    private async Task CreateAsync(HttpContext context)
    {
        (WireObject body, Translation translation) = await translator.BeginAsync(context);
        RunRequest asked = new ResponseRequestReader(translation, runner).Read(body);
        LiveRun run = await runner.StartAsync(
            models.Find(asked.Model).Generator,
            asked,
            translation,
            context.RequestAborted
        );
        await (
            asked.IsStreamed
                ? new ResponseEvents(context, run).SendAsync()
                : context.Response.SendAsync(
                    ResponseWriter.Describe(
                        asked.IsBackground ? run.Begun : await run.WaitAsync(context.RequestAborted)
                    )
                )
        );
    }

    private async Task CountTokensAsync(HttpContext context)
    {
        (WireObject body, Translation translation) = await translator.BeginAsync(context);
        RunRequest asked = new ResponseRequestReader(translation, runner).Read(body);
        int tokens = await dispatcher.CountTokensAsync(
            models.Find(asked.Model).Generator,
            runner.WithHistory(asked, translation.Exchange.Owner),
            translation,
            context.RequestAborted
        );
        await context.Response.SendAsync(new { @object = "response.input_tokens", input_tokens = tokens });
    }

    private Task GetAsync(HttpContext context)
    {
        LiveRun run = Find(context);
        long? after = Http.Count(context.Request.Parameter("starting_after"), "starting_after");
        return !context.Request.Switch("stream") ? context.Response.SendAsync(ResponseWriter.Describe(run.Current))
            : after is null || ResponseEvents.IsResumable(run.Begun)
                ? new ResponseEvents(context, run.RequireHere(), after ?? -1).SendAsync()
            : throw ApiException.Invalid(
                "Only the stream of a response with background: true can be resumed.",
                "starting_after"
            );
    }

    private Task ListInputAsync(HttpContext context)
    {
        Run run = Find(context).Current;
        IEnumerable<ResponseItem> items = run
            .Input.SelectMany(turn => ResponseItem.Of(run, turn.Parts, turn.Role))
            .Select((item, index) => item with { Index = ~index });
        return context.Response.SendAsync(
            OpenAI.CursorPage.Of(context.Request, items, item => item.Id, item => item.Describe())
        );
    }

    private async Task CancelAsync(HttpContext context) =>
        await context.Response.SendAsync(ResponseWriter.Describe(await Find(context).RequireHere().CancelAsync()));

    private async Task DeleteAsync(HttpContext context)
    {
        Run run = await Find(context).CancelAsync();
        store.Remove(run.Owner, run.Id);
        await context.Response.SendAsync(
            new
            {
                id = run.Id,
                @object = "response",
                deleted = true,
            }
        );
    }

    private LiveRun Find(HttpContext context) =>
        runner.Find(RunKind.Response, Exchange.Of(context).Owner, context.Request.Route("id"));
}
