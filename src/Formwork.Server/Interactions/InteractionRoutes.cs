using Formwork.Server.Generation;
using Formwork.Server.Models;
using Formwork.Server.Runs;
using Formwork.Server.Wire;

namespace Formwork.Server.Interactions;

/// <summary>Creates, gets, cancels and deletes interactions.</summary>
internal sealed class InteractionRoutes(ServedModels models, Translator translator, Runner runner, RunStore store)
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

    private async Task CreateAsync(HttpContext context)
    {
        (WireObject body, Translation translation) = await translator.BeginAsync(context);
        RunRequest asked = new InteractionRequestReader(translation).Read(body);
        LiveRun run = await runner.StartAsync(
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

        await context.Response.SendAsync(
            InteractionResponse.Describe(asked.IsBackground ? run.Begun : await run.WaitAsync(context.RequestAborted))
        );
    }

    private Task GetAsync(HttpContext context)
    {
        HttpRequest request = context.Request;
        LiveRun run = Find(context);
        return request.Switch("stream")
            ? InteractionResponse.StreamAsync(
                context,
                run.RequireHere(),
                Http.Count(request.Parameter("last_event_id"), "last_event_id") ?? -1
            )
            : context.Response.SendAsync(InteractionResponse.Describe(run.Current, request.Switch("include_input")));
    }

    private async Task CancelAsync(HttpContext context) =>
        await context.Response.SendAsync(InteractionResponse.Describe(await Find(context).RequireHere().CancelAsync()));

    private async Task DeleteAsync(HttpContext context)
    {
        Run interaction = await Find(context).CancelAsync();
        store.Remove(interaction.Owner, interaction.Id);
        await context.Response.SendAsync(new { });
    }

    private LiveRun Find(HttpContext context) =>
        runner.Find(RunKind.Interaction, Exchange.Of(context).Owner, context.Request.Route("id"));
}
