using System.Diagnostics;
using Formwork.Server.Wire;
using Microsoft.AspNetCore.Connections;
using Microsoft.Extensions.Logging;

namespace Formwork.Server.Hosting;

/// <summary>
/// Stands around every request: answers any fault in Google's envelope, and logs one line that has no prompt and no
/// key.
/// </summary>
internal sealed partial class ExchangeMiddleware(RequestDelegate next, ServerOptions options, ILoggerFactory loggers)
{
    private readonly ILogger _log = loggers.CreateLogger(FaultLog.Category);

    public async Task InvokeAsync(HttpContext context)
    {
        long start = Stopwatch.GetTimestamp();
        var exchange = new Exchange(options.Word);
        context.Features.Set(exchange);
        context.Response.Headers.XContentTypeOptions = "nosniff";
        int status;
        try
        {
            await next(context);
            status = context.Response.StatusCode;
            if (
                status is StatusCodes.Status404NotFound or StatusCodes.Status405MethodNotAllowed
                && !context.Response.HasStarted
            )
            {
                throw MissingRoutes.Explain(context);
            }
        }
        catch (Exception fault)
            when (fault is ConnectionResetException or ConnectionAbortedException
                || (
                    context.RequestAborted.IsCancellationRequested && fault is OperationCanceledException or IOException
                )
            )
        {
            status = StatusCodes.Status499ClientClosedRequest;
            context.Abort();
        }
        catch (Exception fault)
        {
            ApiException error = _log.Explain(fault, options);
            status = error.Code;
            await (exchange.FailStreamAsync?.Invoke(error) ?? ErrorEnvelope.SendAsync(context, error));
        }

        // Probes, and the playground's files and checks, would drown the rest.
        bool isRoutine =
            context.Request.Path.Value is "/healthz" or "/metrics"
            || context.Request.Path.StartsWithSegments("/playground", StringComparison.Ordinal);
        LogLevel level = status == StatusCodes.Status200OK && isRoutine ? LogLevel.Debug : LogLevel.Information;
        if (_log.IsEnabled(level))
        {
            double milliseconds = Stopwatch.GetElapsedTime(start).TotalMilliseconds;
            if (exchange.Usage is { } usage)
            {
                LogAnswer(
                    level,
                    context.Request.Method,
                    context.Request.Path,
                    status,
                    milliseconds,
                    exchange.Model,
                    usage.PromptTokens,
                    usage.OutputTokens
                );
            }
            else
            {
                LogRequest(level, context.Request.Method, context.Request.Path, status, milliseconds);
            }
        }
    }

    [LoggerMessage(EventId = 1, Message = "{Method} {Path} {Status} {Milliseconds:0} ms")]
    private partial void LogRequest(LogLevel level, string method, PathString path, int status, double milliseconds);

    [LoggerMessage(
        EventId = 2,
        Message = "{Method} {Path} {Status} {Milliseconds:0} ms, {Model}, {PromptTokens} tokens in, {OutputTokens} out"
    )]
    private partial void LogAnswer(
        LogLevel level,
        string method,
        PathString path,
        int status,
        double milliseconds,
        string? model,
        int promptTokens,
        int outputTokens
    );
}
