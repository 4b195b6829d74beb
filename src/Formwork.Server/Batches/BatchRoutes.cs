using System.Text.Json;
using Formwork.Server.Files;
using Formwork.Server.Generation;
using Formwork.Server.Models;
using Formwork.Server.OpenAI;
using Formwork.Server.Wire;

namespace Formwork.Server.Batches;

/// <summary>Gemini's batches and OpenAI's. Under <c>/v1</c> they share paths, and each batch is given in its own form.</summary>
internal sealed class BatchRoutes(ServedModels models, Translator translator, BatchStore store, BatchWorker worker)
{
    public void Map(IEndpointRouteBuilder routes)
    {
        foreach (RouteGroupBuilder group in ApiForm.Gemini.Groups(routes, "/models"))
        {
            group.MapPost("/{model}:batchGenerateContent", context =>
                CreateForGeminiAsync(context, BatchEndpoint.GenerateContent)
            );
            group.MapPost("/{model}:asyncBatchEmbedContent", context =>
                CreateForGeminiAsync(context, BatchEndpoint.EmbedContent)
            );
        }

        foreach (RouteGroupBuilder group in ApiForm.Gemini.Groups(routes, "/batches"))
        {
            group.MapPost("/{id}:cancel", context => CancelAsync(context, _ => new { }));
            group.MapDelete("/{id}", DeleteAsync);
        }

        foreach (RouteGroupBuilder group in ApiForm.OpenAI.Groups(routes, "/batches"))
        {
            group.MapPost("", CreateForOpenAIAsync);
            group.MapPost("/{id}/cancel", context => CancelAsync(context, batch => BatchOutput.Describe(batch)));
        }

        foreach (RouteGroupBuilder group in ApiForm.SharedGroups(routes, "/batches"))
        {
            group.MapGet("", ListAsync);
            group.MapGet("/{id}", GetAsync);
        }
    }

    private static void AddFile(BatchInput input, WireValue name, Translation translation)
    {
        (StoredFile file, byte[] bytes) = translation.Attachments.Load(name);
        input.AddFile(MediaTypes.Decode(bytes, file.Name, file.MimeType, name.Path));
    }

    private async Task CreateForGeminiAsync(HttpContext context, string endpoint)
    {
        string name = context.Request.Route("model");
        _ = endpoint == BatchEndpoint.EmbedContent ? models.FindEmbedder(name).Name : models.Find(name).Name;
        (WireObject body, Translation translation) = await translator.BeginAsync(context);
        WireObject fields = body["batch"].Object();
        WireObject config = fields["inputConfig"].Object();
        (WireValue file, WireObject list) = (config["fileName"], config["requests"].Object());
        WireValue requests = list["requests"];
        var batch = new Batch(Http.NewId(), translation.Exchange.Owner, endpoint)
        {
            Model = name,
            Label = fields["displayName"].Text(),
            InputFile = file.Text(),
        };
        fields.Accept("model");
        translation.Warnings.NoEffect(fields, "priority");
        Array.ForEach([body, fields, config, list], each => each.RejectUnknown());
        if (file.IsPresent == requests.IsPresent)
        {
            throw fields["inputConfig"].Invalid("Give exactly one of fileName and requests.");
        }

        var input = new BatchInput(batch);
        foreach ((int index, WireValue request) in requests.Items().Index())
        {
            input.Add(index + 1, request);
        }

        if (file.IsPresent)
        {
            AddFile(input, file, translation);
        }

        await StartAsync(context, batch, input, file.IsPresent ? file : requests);
    }

    private async Task CreateForOpenAIAsync(HttpContext context)
    {
        (WireObject body, Translation translation) = await translator.BeginAsync(context);
        (WireValue file, WireValue endpoint, WireValue metadata) = (
            body["input_file_id"],
            body["endpoint"],
            body["metadata"]
        );
        body.Accept("completion_window");
        translation.Warnings.NoEffect(body, "output_expires_after");
        body.RejectUnknown();
        var batch = new Batch(
            $"batch_{Http.NewId()}",
            translation.Exchange.Owner,
            endpoint.Choice(BatchEndpoint.Chat, BatchEndpoint.Responses, BatchEndpoint.Embeddings)
                ?? throw endpoint.Missing()
        )
        {
            Label =
                metadata.Kind == JsonValueKind.Object || !metadata.IsPresent
                    ? metadata.Json()
                    : throw metadata.Invalid("Give an object."),
            InputFile = file.RequiredText(),
        };
        var input = new BatchInput(batch);
        AddFile(input, file, translation);
        await StartAsync(context, batch, input, file);
    }

    private Task StartAsync(HttpContext context, Batch batch, BatchInput input, WireValue source)
    {
        batch =
            input.Lines.Count > 0 ? store.Add(batch, input.Lines) : throw source.Invalid("There is no request in it.");
        worker.Wake();
        return context.Response.SendAsync(BatchOutput.Describe(batch));
    }

    private Task GetAsync(HttpContext context)
    {
        Batch batch = Find(context);
        return context.Response.SendAsync(
            BatchOutput.Describe(batch, batch.HasEnded ? store.Lines(batch, areAnswered: true) : null)
        );
    }

    private Task ListAsync(HttpContext context)
    {
        bool isOpenAI = ApiForm.OfCaller(context.Request) == ApiForm.OpenAI;
        List<Batch> all = store.List(Exchange.Of(context).Owner).FindAll(batch => batch.IsOpenAI == isOpenAI);
        if (isOpenAI)
        {
            return context.Response.SendAsync(
                CursorPage.Of(context.Request, all, batch => batch.Id, batch => BatchOutput.Describe(batch))
            );
        }

        (int size, long? token) = context.Request.Page(usualSize: 50, maxSize: 1000);
        List<Batch> found = [.. all.Where(batch => !(batch.Position >= token)).Reverse().Take(size + 1)];
        return context.Response.SendAsync(
            new
            {
                operations = found.Take(size).Select(batch => BatchOutput.Describe(batch)),
                nextPageToken = Http.NextPage(found, size, batch => batch.Position),
            }
        );
    }

    private Task CancelAsync(HttpContext context, Func<Batch, object> describe)
    {
        if (Find(context) is { State: BatchState.Running } batch)
        {
            store.Move(batch, BatchState.Cancelling);
            worker.Wake();
        }

        return context.Response.SendAsync(describe(Find(context)));
    }

    private Task DeleteAsync(HttpContext context)
    {
        store.Remove(Find(context));
        worker.Wake();
        return context.Response.SendAsync(new { });
    }

    private Batch Find(HttpContext context) => store.Get(Exchange.Of(context).Owner, context.Request.Route("id"));
}
