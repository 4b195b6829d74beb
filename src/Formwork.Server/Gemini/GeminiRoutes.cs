using System.Text;
using Formwork.Server.Generation;
using Formwork.Server.Models;
using Formwork.Server.Wire;

namespace Formwork.Server.Gemini;

/// <summary>
/// generateContent, streamGenerateContent and countTokens, for the Gemini API and both forms of Vertex.
/// </summary>
internal sealed class GeminiRoutes(
    ServedModels models,
    Translator translator,
    Dispatcher dispatcher,
    ServerOptions options
)
{
    public void Map(IEndpointRouteBuilder routes)
    {
        Map(ApiForm.Gemini.Groups(routes, "/models"), ApiForm.Gemini);
        Map(ApiForm.VertexModels(routes), ApiForm.Vertex);
    }

    /// <summary>The whole response to a body, as a batch wants it.</summary>
    public async Task<object> AnswerAsync(
        string model,
        WireObject body,
        Translation translation,
        CancellationToken cancellationToken
    )
    {
        (GeminiResponse response, IAsyncEnumerable<GenerationEvent> events) = Begin(
            models.Find(model).Generator,
            body,
            translation,
            (ApiForm.Gemini, IsStreamed: false),
            cancellationToken
        );
        return response.Whole(await GenerationResponse.CollectAsync(events));
    }

    private (GeminiResponse Response, IAsyncEnumerable<GenerationEvent> Events) Begin(
        IGenerator generator,
        WireObject body,
        Translation translation,
        (ApiForm Form, bool IsStreamed) route,
        CancellationToken cancellationToken
    )
    {
        GenerationRequest request = new GeminiRequestReader(translation, route.Form).Read(body);
        request = request with
        {
            IsStreamed = route.IsStreamed,
            Explains = translation.Explains && request.Format is not TextFormat,
        };
        return (
            new GeminiResponse(generator.Model.Name, request, route.Form, options.Clock.GetUtcNow()),
            dispatcher.GenerateAsync(generator, request, translation, cancellationToken)
        );
    }

    private void Map(IEnumerable<RouteGroupBuilder> groups, ApiForm form)
    {
        foreach (RouteGroupBuilder group in groups)
        {
            group.MapPost("/{model}:generateContent", context => GenerateAsync(context, form, isStreamed: false));
            group.MapPost("/{model}:streamGenerateContent", context => GenerateAsync(context, form, isStreamed: true));
            group.MapPost("/{model}:countTokens", context => CountTokensAsync(context, form));
        }
    }

    private async Task GenerateAsync(HttpContext context, ApiForm form, bool isStreamed)
    {
        IGenerator generator = models.Find(context.Request.Route("model")).Generator;
        bool asEvents = context.Request.Parameter("alt") switch
        {
            null or "json" => false,
            "sse" => true,
            string other => throw ApiException.Invalid($"Give sse or json, not {ApiException.Quote(other)}.", "alt"),
        };

        (WireObject body, Translation translation) = await translator.BeginAsync(context);
        (GeminiResponse response, IAsyncEnumerable<GenerationEvent> events) = Begin(
            generator,
            body,
            translation,
            (form, isStreamed),
            context.RequestAborted
        );
        if (isStreamed)
        {
            await new GeminiStream(context.Response, response, asEvents).SendAsync(events);
            return;
        }

        object whole = response.Whole(await GenerationResponse.CollectAsync(events));
        if (asEvents)
        {
            context.Response.Describe(ResponseStream.EventsType);
            await new ResponseStream(context.Response).SendEventAsync(whole);
            return;
        }

        await context.Response.SendAsync(whole);
    }

    private async Task CountTokensAsync(HttpContext context, ApiForm form)
    {
        IGenerator generator = models.Find(context.Request.Route("model")).Generator;
        (WireObject body, Translation translation) = await translator.BeginAsync(context);
        if (body["generateContentRequest"] is { IsPresent: true } wrapped)
        {
            body.Accept("model");
            translation.Warnings.NoEffect(body, "contents");
            body.RejectUnknown();
            body = wrapped.Object();
        }

        GenerationRequest request = new GeminiRequestReader(translation, form).Read(body);
        (int tokens, MediaTokens media) = await dispatcher.CountByKindAsync(
            generator,
            request,
            translation,
            context.RequestAborted
        );
        await context.Response.SendAsync(
            new
            {
                totalTokens = tokens,
                promptTokensDetails = GeminiResponse.ByModality(tokens, media),
                totalBillableCharacters = form != ApiForm.Vertex
                    ? (int?)null
                    : request
                        .Messages.Select(message => message.Text)
                        .Append(request.SystemInstruction ?? "")
                        .Sum(text => text.EnumerateRunes().Count(character => !Rune.IsWhiteSpace(character))),
            }
        );
    }
}
