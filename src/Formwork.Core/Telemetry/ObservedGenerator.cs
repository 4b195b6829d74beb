using System.Diagnostics;
using System.Runtime.CompilerServices;
using Microsoft.Extensions.Logging;

namespace Formwork.Telemetry;

/// <summary>Traces each request to a model, and logs its end at the debug level. No line has a prompt in it.</summary>
internal sealed partial class ObservedGenerator(IGenerator inner, ILogger logger) : DelegatingGenerator(inner)
{
    public override async IAsyncEnumerable<GenerationEvent> GenerateAsync(
        GenerationRequest request,
        [EnumeratorCancellation] CancellationToken cancellationToken = default
    )
    {
        long start = Stopwatch.GetTimestamp();
        using Activity? span = Spans.StartChat(Model.Name, request);
        ResponseBuilder? response = span is null ? null : new();
        IAsyncEnumerator<GenerationEvent> events = Inner
            .GenerateAsync(request, cancellationToken)
            .GetAsyncEnumerator(cancellationToken);
        await using (events.ConfigureAwait(false))
        {
            while (await MoveNextAsync(events, span).ConfigureAwait(false))
            {
                response?.Add(events.Current);
                if (events.Current is GenerationFinished { Usage: var usage })
                {
                    span?.Finish(response!.Response);
                    double elapsed = Stopwatch.GetElapsedTime(start).TotalMilliseconds;
                    LogAnswer(Model.Name, elapsed, usage.PromptTokens, usage.CachedTokens, usage.OutputTokens);
                }

                yield return events.Current;
            }
        }
    }

    private async ValueTask<bool> MoveNextAsync(IAsyncEnumerator<GenerationEvent> events, Activity? span)
    {
        try
        {
            return await events.MoveNextAsync().ConfigureAwait(false);
        }
        catch (Exception fault)
        {
            span?.Fail(fault);
            Type kind = fault.GetType();
            LogFault(Model.Name, kind);
            throw;
        }
    }

    [LoggerMessage(
        EventId = 6,
        Level = LogLevel.Debug,
        Message = "{Model} answered in {Milliseconds:0} ms: {PromptTokens} tokens in, {CachedTokens} of them cached, "
            + "{OutputTokens} out"
    )]
    private partial void LogAnswer(
        string model,
        double milliseconds,
        int promptTokens,
        int cachedTokens,
        int outputTokens
    );

    [LoggerMessage(EventId = 7, Level = LogLevel.Debug, Message = "{Model} gave no answer: {Fault}")]
    private partial void LogFault(string model, Type fault);
}
