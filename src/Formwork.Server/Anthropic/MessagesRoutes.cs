using Formwork.Server.Generation;
using Formwork.Server.Models;
using Formwork.Server.Wire;

namespace Formwork.Server.Anthropic;

/// <summary>Anthropic's Messages API.</summary>
internal sealed class MessagesRoutes(ServedModels models, Translator translator, Dispatcher dispatcher)
{
    public void Map(IEndpointRouteBuilder routes)
    {
        foreach (RouteGroupBuilder group in ApiForm.Anthropic.Groups(routes, "/messages"))
        {
            group.MapPost("", CreateAsync);
            group.MapPost("/count_tokens", CountTokensAsync);
        }
    }

    private async Task CreateAsync(HttpContext context)
    {
        (WireObject body, Translation translation) = await translator.BeginAsync(context);
        (string model, GenerationRequest request, bool isStreamed) = new MessagesRequestReader(translation).Read(body);
        IGenerator generator = models.Find(model).Generator;
        IAsyncEnumerable<GenerationEvent> events = dispatcher.GenerateAsync(
            generator,
            request,
            translation,
            context.RequestAborted
        );
        var response = new MessagesResponse(generator.Model.Name);
        await (
            isStreamed
                ? response.StreamAsync(new ResponseStream(context.Response), events)
                : context.Response.SendAsync(response.Whole(await GenerationResponse.CollectAsync(events)))
        );
    }

    private async Task CountTokensAsync(HttpContext context)
    {
        (WireObject body, Translation translation) = await translator.BeginAsync(context);
        (string model, GenerationRequest request, _) = new MessagesRequestReader(translation).Read(body);
        int tokens = await dispatcher.CountTokensAsync(
            models.Find(model).Generator,
            request,
            translation,
            context.RequestAborted
        );
        await context.Response.SendAsync(new { input_tokens = tokens });
    }
}
