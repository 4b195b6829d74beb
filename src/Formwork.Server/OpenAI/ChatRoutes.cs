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

    /// <summary>The whole completion of a body, as a batch wants it.</summary>
    public async Task<object> AnswerAsync(WireObject body, Translation translation, CancellationToken cancellationToken)
    {
        (ChatResponse response, _, IAsyncEnumerable<GenerationEvent> events) = Begin(
            body,
            translation,
            mayStream: false,
            cancellationToken
        );
        return response.Whole(await GenerationResponse.CollectAsync(events));
    }

    private async Task CompleteAsync(HttpContext context)
    {
        (WireObject body, Translation translation) = await translator.BeginAsync(context);
        (ChatResponse response, bool isStreamed, IAsyncEnumerable<GenerationEvent> events) = Begin(
            body,
            translation,
            mayStream: true,
            context.RequestAborted
        );
        await (
            isStreamed
                ? response.StreamAsync(new ResponseStream(context.Response), events)
                : context.Response.SendAsync(response.Whole(await GenerationResponse.CollectAsync(events)))
        );
    }

    private (ChatResponse Response, bool IsStreamed, IAsyncEnumerable<GenerationEvent> Events) Begin(
        WireObject body,
        Translation translation,
        bool mayStream,
        CancellationToken cancellationToken
    )
    {
        ChatRequest asked = new ChatRequestReader(translation).Read(body);
        IGenerator generator = models.Find(asked.Model).Generator;
        GenerationRequest request = asked.Request with { IsStreamed = asked.IsStreamed && mayStream };
        return (
            new ChatResponse(asked, generator.Model.Name, options.Clock.GetUtcNow()),
            request.IsStreamed,
            dispatcher.GenerateAsync(generator, request, translation, cancellationToken)
        );
    }
}
