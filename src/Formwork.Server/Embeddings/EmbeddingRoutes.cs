using System.Runtime.InteropServices;
using System.Text.Json;
using Formwork.Embeddings;
using Formwork.Formats;
using Formwork.Server.Generation;
using Formwork.Server.Models;
using Formwork.Server.Wire;
using Microsoft.ML.Tokenizers;

namespace Formwork.Server.Embeddings;

/// <summary>Embeddings, in the forms of the Gemini API, Vertex and OpenAI.</summary>
internal sealed class EmbeddingRoutes(ServedModels models, Translator translator)
{
    /// <summary>OpenAI's embedding models share one vocabulary, and LangChain sends its texts as those tokens.</summary>
    private static readonly Lazy<Tokenizer> OpenAITokens = new(() =>
        TiktokenTokenizer.CreateForEncoding("cl100k_base")
    );

    private delegate Task<object> Answer(
        string model,
        WireObject body,
        Translation translation,
        CancellationToken cancellationToken
    );

    public void Map(IEndpointRouteBuilder routes)
    {
        foreach (RouteGroupBuilder group in ApiForm.Gemini.Groups(routes, "/models"))
        {
            group.MapPost("/{model}:embedContent", Serve(EmbedOneAsync));
            group.MapPost("/{model}:batchEmbedContents", Serve(EmbedSeveralAsync));
        }

        foreach (RouteGroupBuilder group in ApiForm.VertexModels(routes))
        {
            group.MapPost("/{model}:embedContent", Serve(EmbedOneAsync));
            group.MapPost("/{model}:predict", Serve(PredictAsync));
        }

        foreach (RouteGroupBuilder group in ApiForm.OpenAI.Groups(routes, "/embeddings"))
        {
            group.MapPost(
                "",
                Serve(
                    (_, body, translation, cancellationToken) => AnswerOpenAIAsync(body, translation, cancellationToken)
                )
            );
        }
    }

    public async Task<object> EmbedOneAsync(
        string model,
        WireObject body,
        Translation translation,
        CancellationToken cancellationToken
    )
    {
        (string text, int? dimensions) = ReadContent(body, translation);
        Embedded only = (
            await EmbedAsync(model, new([text], dimensions), body["content"], translation, cancellationToken)
        )[0];
        return new { embedding = new { values = only.Vector } };
    }

    public async Task<object> AnswerOpenAIAsync(
        WireObject body,
        Translation translation,
        CancellationToken cancellationToken
    )
    {
        (WireValue model, WireValue input, int? dimensions) = (
            body["model"],
            body["input"],
            body["dimensions"].Int32()
        );
        bool asBase64 = body["encoding_format"].Choice("float", "base64") == "base64";
        translation.Warnings.NoEffect(body, "user");
        body.RejectUnknown();
        bool isOneTokenized = input.Element.Items().FirstOrDefault().ValueKind == JsonValueKind.Number;
        string[] texts = [.. (isOneTokenized ? [input] : input.Items()).Select(ReadOpenAIText)];
        Embedded[] vectors = await EmbedAsync(
            model.RequiredText(),
            new(texts, dimensions),
            input,
            translation,
            cancellationToken
        );
        int tokens = vectors.Sum(each => each.Tokens);
        return new
        {
            @object = "list",
            model = translation.Exchange.Model,
            data = vectors.Select(
                (each, index) =>
                    new
                    {
                        @object = "embedding",
                        index,
                        embedding = asBase64
                            ? MemoryMarshal.AsBytes(each.Vector.AsSpan()).ToArray()
                            : (object)each.Vector,
                    }
            ),
            usage = new { prompt_tokens = tokens, total_tokens = tokens },
        };
    }

    private static string ReadOpenAIText(WireValue text)
    {
        if (text.Kind != JsonValueKind.Array)
        {
            return text.RequiredText();
        }

        int[] tokens =
        [
            .. text.Items()
                .Select(token =>
                    token.Int32() is >= 0 and < 100_256 and int id
                        ? id
                        : throw token.Invalid("This is no token of OpenAI's cl100k_base. Send the text itself.")
                ),
        ];
        return OpenAITokens.Value.Decode(tokens);
    }

    private static (string Text, int? Dimensions) ReadContent(WireObject request, Translation translation)
    {
        WireObject content = request["content"].Object();
        WireObject config = request["embedContentConfig"].Object();
        string[] texts =
        [
            .. content["parts"]
                .Items()
                .Select(part =>
                    part.Object()["text"].Text() ?? throw part.Unsupported("embeddings of anything but text")
                ),
        ];
        string? title = request["title"].Text() ?? config["title"].Text();
        int? dimensions = request["outputDimensionality"].Int32() ?? config["outputDimensionality"].Int32();
        request.Accept("model");
        content.Accept("role");
        translation.Warnings.NoEffect(request, "taskType");
        translation.Warnings.NoEffect(config, "taskType", "autoTruncate");
        Array.ForEach([request, content, config], fields => fields.RejectUnknown());
        return (Message.JoinTexts([title, .. texts]), dimensions);
    }

    private async Task<object> EmbedSeveralAsync(
        string model,
        WireObject body,
        Translation translation,
        CancellationToken cancellationToken
    )
    {
        WireValue requests = body["requests"];
        body.Accept("model");
        body.RejectUnknown();
        (string Text, int? Dimensions)[] asked =
        [
            .. requests.Items().Select(request => ReadContent(request.Object(), translation)),
        ];
        if (asked.DistinctBy(each => each.Dimensions).Count() > 1)
        {
            throw requests.Invalid("Give each the same outputDimensionality.");
        }

        var request = new EmbeddingRequest([.. asked.Select(each => each.Text)], asked.FirstOrDefault().Dimensions);
        Embedded[] vectors = await EmbedAsync(model, request, requests, translation, cancellationToken);
        return new { embeddings = vectors.Select(each => new { values = each.Vector }) };
    }

    private async Task<object> PredictAsync(
        string model,
        WireObject body,
        Translation translation,
        CancellationToken cancellationToken
    )
    {
        (WireValue instances, WireObject parameters) = (body["instances"], body["parameters"].Object());
        string[] texts =
        [
            .. instances
                .Items()
                .Select(instance => instance.Object())
                .Select(fields =>
                {
                    string text = fields["content"].Text()
                        ?? throw instances.Unsupported("predictions other than embeddings of text");
                    text = Message.JoinTexts([fields["title"].Text(), text]);
                    translation.Warnings.NoEffect(fields, "task_type", "mimeType");
                    fields.RejectUnknown();
                    return text;
                }),
        ];
        var request = new EmbeddingRequest(texts, parameters["outputDimensionality"].Int32());
        translation.Warnings.NoEffect(parameters, "autoTruncate");
        parameters.RejectUnknown();
        body.RejectUnknown();
        Embedded[] vectors = await EmbedAsync(model, request, instances, translation, cancellationToken);
        return new
        {
            predictions = vectors.Select(each => new
            {
                embeddings = new
                {
                    values = each.Vector,
                    statistics = new { token_count = each.Tokens, truncated = false },
                },
            }),
        };
    }

    private async Task<Embedded[]> EmbedAsync(
        string name,
        EmbeddingRequest request,
        WireValue source,
        Translation translation,
        CancellationToken cancellationToken
    )
    {
        IEmbedder model = models.FindEmbedder(name);
        try
        {
            Embedded[] vectors =
                request.Texts.Count > 0
                    ? await request.AnswerAsync(
                        model,
                        warning => translation.Warnings.Add(source.Path, warning),
                        cancellationToken
                    )
                    : throw source.Missing();
            (translation.Exchange.Model, translation.Exchange.Usage) = (
                model.Name,
                new Usage(vectors.Sum(each => each.Tokens), 0)
            );
            return vectors;
        }
        catch (RequestException fault)
        {
            throw source.Invalid(fault.Message);
        }
    }

    private RequestDelegate Serve(Answer answer) =>
        async context =>
        {
            (WireObject body, Translation translation) = await translator.BeginAsync(context);
            string model = context.Request.RouteValues["model"] as string ?? "";
            await context.Response.SendAsync(await answer(model, body, translation, context.RequestAborted));
        };
}
