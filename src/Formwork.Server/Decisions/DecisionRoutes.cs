using Formwork.Server.Generation;
using Formwork.Server.Models;
using Formwork.Server.Wire;

namespace Formwork.Server.Decisions;

/// <summary>Answers choice, yes-or-no and score questions about one input, with probabilities.</summary>
internal sealed class DecisionRoutes(ServedModels models, Translator translator, Dispatcher dispatcher)
{
    public void Map(IEndpointRouteBuilder routes)
    {
        foreach (string prefix in ApiForm.GooglePrefixes)
        {
            routes.MapPost($"{prefix}/decisions", DecideAsync);
        }
    }

    private async Task DecideAsync(HttpContext context)
    {
        (WireObject body, Translation translation) = await translator.BeginAsync(context);
        (WireValue model, WireValue content, WireValue questions) = (
            body["model"],
            translation.Source(RequestField.Messages, body["input"]),
            body["questions"]
        );
        body.RejectUnknown();
        IGenerator generator = models.Find(model.RequiredText()).Generator;
        var reader = new DecisionReader(translation);
        IReadOnlyList<Message> input = reader.ReadContent(content) is { Count: > 0 } messages
            ? messages
            : throw content.Missing();
        List<AskedQuestion> asked = reader.ReadQuestions(translation.Source(RequestField.Format, questions));

        // One after another, so that each finds the input in the cache, and a request holds one place in the queue.
        var answers = new Dictionary<string, object>();
        var usage = new Usage(0, 0);
        foreach ((string id, Formwork.Decisions.Question question, Func<double[], object> describe) in asked)
        {
            GenerationResponse response = await GenerationResponse.CollectAsync(
                dispatcher.GenerateAsync(generator, question.About(input), translation, context.RequestAborted)
            );
            answers[id] = describe(question.Probabilities(response));
            usage = new Usage(
                usage.PromptTokens + response.Usage.PromptTokens,
                usage.OutputTokens + response.Usage.OutputTokens
            )
            {
                CachedTokens = usage.CachedTokens + response.Usage.CachedTokens,
            };
        }

        translation.Exchange.Usage = usage;
        await context.Response.SendAsync(
            new
            {
                model = generator.Model.Name,
                answers,
                usage = Interactions.InteractionResponse.Describe(usage),
            }
        );
    }
}
