using System.Text;
using System.Text.Json;
using Formwork.Server.Embeddings;
using Formwork.Server.Gemini;
using Formwork.Server.Generation;
using Formwork.Server.Hosting;
using Formwork.Server.OpenAI;
using Formwork.Server.Responses;
using Formwork.Server.Wire;
using Microsoft.Extensions.Logging;

namespace Formwork.Server.Batches;

/// <summary>Answers a batch's line through the route that it stands for, so that it gets what a request would.</summary>
internal sealed class LineAnswerer(
    GeminiRoutes gemini,
    ChatRoutes chat,
    ResponseRoutes responses,
    EmbeddingRoutes embeddings,
    Translator translator,
    Dispatcher dispatcher,
    ServerOptions options,
    ILoggerFactory loggers
)
{
    private readonly ILogger _log = loggers.CreateLogger(FaultLog.Category);

    /// <exception cref="OperationCanceledException">The batch or the server stopped, and the line has no answer.</exception>
    public async Task<BatchLine> AnswerAsync(Batch batch, BatchLine line, CancellationToken cancellationToken)
    {
        while (true)
        {
            var exchange = new Exchange(options.Word) { Owner = batch.Owner, IsBatch = true };
            try
            {
                WireObject body = new WireValue(JsonElement.Parse(line.Request, Http.Deep), "").Object();
                object answer = await AskAsync(
                    batch,
                    body,
                    translator.Begin(exchange, body, _ => { }, cancellationToken),
                    cancellationToken
                );
                cancellationToken.ThrowIfCancellationRequested();
                return line with
                {
                    Status = 200,
                    Response = Encoding.UTF8.GetString(Http.Json(answer)),
                    Warnings = exchange.Warnings.Text,
                };
            }
            catch (ApiException busy) when (busy.RetryAfter is { } wait)
            {
                await Task.Delay(wait, cancellationToken);
            }
            catch (Exception fault)
            {
                return cancellationToken.IsCancellationRequested || dispatcher.IsAbandoning
                    ? throw new OperationCanceledException(cancellationToken)
                    : BatchOutput.WithError(batch, line, _log.Explain(fault, options));
            }
        }
    }

    private Task<object> AskAsync(
        Batch batch,
        WireObject body,
        Translation translation,
        CancellationToken cancellationToken
    ) =>
        batch.Endpoint switch
        {
            BatchEndpoint.GenerateContent => gemini.AnswerAsync(batch.Model!, body, translation, cancellationToken),
            BatchEndpoint.EmbedContent => embeddings.EmbedOneAsync(batch.Model!, body, translation, cancellationToken),
            BatchEndpoint.Chat => chat.AnswerAsync(body, translation, cancellationToken),
            BatchEndpoint.Responses => responses.AnswerAsync(body, translation, cancellationToken),
            _ => embeddings.AnswerOpenAIAsync(body, translation, cancellationToken),
        };
}
