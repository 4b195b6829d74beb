using System.Text.Json;
using Formwork.Formats;
using Formwork.Prompts.Templated;
using Formwork.Server.Generation;
using Formwork.Server.OpenAI;
using Formwork.Server.Wire;

namespace Formwork.Server.Models;

/// <summary>
/// Shows what a model's chat template makes of OpenAI's messages and tools, as llama-server's route does.
/// </summary>
internal sealed class TemplateRoutes(ServedModels models, Translator translator)
{
    public void Map(IEndpointRouteBuilder routes) => routes.MapPost("/apply-template", ApplyAsync);

    private async Task ApplyAsync(HttpContext context)
    {
        (WireObject body, Translation translation) = await translator.BeginAsync(context);
        IGenerator generator = (body["model"].Text() is { } name ? models.Find(name) : models.Default).Generator;
        translation.Exchange.Model = generator.Model.Name;
        try
        {
            string prompt = generator.Model.Layout switch
            {
                TemplateLayout layout => Apply(layout, body),
                null => throw ApiException.Invalid(
                    $"{generator.Model.Name} is no local model, and so has no template here.",
                    "model"
                ),
                _ => await ApplyFormatAsync(generator, body, translation, context.RequestAborted),
            };
            await context.Response.SendAsync(new { prompt });
        }
        catch (RequestException fault)
        {
            throw body["messages"].Invalid(fault.Message);
        }
    }

    /// <summary>Clients send the body of a whole completion, whose other fields say nothing of the prompt.</summary>
    private static string Apply(TemplateLayout layout, WireObject body)
    {
        (WireValue messages, WireValue tools, WireValue variables) = (
            body["messages"],
            body["tools"],
            body["chat_template_kwargs"]
        );

        // Reading each as the user's own data refuses text that is not Unicode.
        _ = (messages.Json(), tools.Json(), variables.Json(), variables.Object());
        WireValue[] turns = messages.Items().ToArray() is [_, ..] given ? given : throw messages.Missing();
        Array.ForEach(turns, turn => turn.Object()["role"].RequiredText());
        if (tools.IsPresent && tools.Kind != JsonValueKind.Array)
        {
            throw tools.Invalid("This must be a list.");
        }

        List<(string, JsonElement)> more =
        [
            .. variables.Element.Members().Select(member => (member.Name, member.Value)),
        ];
        if (body["add_generation_prompt"].Boolean() is bool opensAnswer)
        {
            more.Add(("add_generation_prompt", JsonSerializer.SerializeToElement(opensAnswer)));
        }

        return OpenAIMessages.Render(layout, turns.Select(turn => turn.Element), tools.Element, more);
    }

    /// <summary>
    /// A format that was named has no template to hand the messages to, so they are read as for an answer.
    /// </summary>
    private static async Task<string> ApplyFormatAsync(
        IGenerator generator,
        WireObject body,
        Translation translation,
        CancellationToken cancellationToken
    )
    {
        GenerationRequest request = new ChatRequestReader(translation).Read(body, generator.Model.Name).Request;
        return await (await generator.AssessAsync(request, cancellationToken)).ShowPromptAsync!();
    }
}
