using Formwork.Server.Generation;
using Formwork.Server.Models;
using Formwork.Server.Wire;

namespace Formwork.Server.OpenAI;

/// <summary>OpenAI's chat completions, at OpenAI's own path and at the one where Google serves them.</summary>
internal sealed class ChatRoutes(
    ServedModels models,
    Translator translator,
    Dispatcher dispatcher,
    ServerOptions options
)
{
    public void Map(IEndpointRouteBuilder routes)
    {
        foreach (RouteGroupBuilder group in ApiForm.OpenAI.Groups(routes, "/chat"))
        {
            group.MapPost("/completions", CompleteAsync);
        }
    }

    private async Task CompleteAsync(HttpContext context)
    {
        (WireObject body, Translation translation) = await translator.BeginAsync(context);
        ChatRequest asked = new ChatRequestReader(translation).Read(body);
        IGenerator generator = models.Find(asked.Model).Generator;
        IAsyncEnumerable<GenerationEvent> events = dispatcher.GenerateAsync(
            generator,
            asked.Request with
            {
                IsStreamed = asked.IsStreamed,
            },
            translation,
            context.RequestAborted
        );
        var response = new ChatResponse(asked, generator.Model.Name, options.Clock.GetUtcNow());
        await (
            asked.IsStreamed
                ? response.StreamAsync(new ResponseStream(context.Response), events)
                : context.Response.SendAsync(response.Whole(await GenerationResponse.CollectAsync(events)))
        );
    }
}
