using Formwork.Server.Generation;
using Formwork.Server.Models;
using Formwork.Server.Wire;

namespace Formwork.Server.Interactions;

/// <summary>Creates, gets, cancels and deletes interactions.</summary>
internal sealed class InteractionRoutes(
    ServedModels models,
    Translator translator,
    InteractionRunner runner,
    InteractionStore store
)
{
    public void Map(IEndpointRouteBuilder routes)
    {
        foreach (
            RouteGroupBuilder group in ApiForm.GooglePrefixes.Select(prefix =>
                routes.MapGroup($"{prefix}/interactions")
            )
        )
        {
            group.MapPost("", CreateAsync);
            group.MapGet("/{id}", GetAsync);
            group.MapDelete("/{id}", DeleteAsync);
            group.MapPost("/{id}/cancel", CancelAsync);
        }
    }

    /// <summary>Refuses to follow or cancel what another server on the same data folder is writing.</summary>
    private static InteractionRun RequireHere(InteractionRun run) =>
        run.Ended.IsCompleted && run.Current.Status == InteractionStatus.InProgress
            ? throw ApiException.Precondition(
                "Another server that shares this data folder is writing this interaction. "
                    + "Ask that server, or get the interaction until it has ended."
            )
            : run;

    private async Task CreateAsync(HttpContext context)
    {
        (WireObject body, Translation translation) = await translator.BeginAsync(context);
        InteractionRequest asked = new InteractionRequestReader(translation).Read(body);
        InteractionRun run = await runner.StartAsync(
            models.Find(asked.Model).Generator,
            asked,
            translation,
            context.RequestAborted
        );
        if (asked.IsStreamed)
        {
            await InteractionResponse.StreamAsync(context, run);
            return;
        }

        Interaction interaction = asked.IsBackground ? run.Begun : await run.Ended.WaitAsync(context.RequestAborted);
        await context.Response.SendAsync(
            interaction.Status == InteractionStatus.Failed
                ? throw run.Failure!
                : InteractionResponse.Describe(interaction)
        );
    }

    private Task GetAsync(HttpContext context)
    {
        HttpRequest request = context.Request;
        InteractionRun run = Find(context);
        return request.Switch("stream")
            ? InteractionResponse.StreamAsync(
                context,
                RequireHere(run),
                Http.Count(request.Parameter("last_event_id"), "last_event_id") ?? -1
            )
            : context.Response.SendAsync(InteractionResponse.Describe(run.Current, request.Switch("include_input")));
    }

    private async Task CancelAsync(HttpContext context) =>
        await context.Response.SendAsync(InteractionResponse.Describe(await RequireHere(Find(context)).CancelAsync()));

    private async Task DeleteAsync(HttpContext context)
    {
        Interaction interaction = await Find(context).CancelAsync();
        store.Remove(interaction.Owner, interaction.Id);
        await context.Response.SendAsync(new { });
    }

    private InteractionRun Find(HttpContext context) =>
        runner.Find(Exchange.Of(context).Owner, context.Request.Route("id"));
}
