using Formwork.Server.Wire;

namespace Formwork.Server.Gemini;

/// <summary>
/// Sends an answer as server-sent events or as one JSON array. SDKs drop a turn from a chat's history if any chunk lacks
/// text, so each candidate's newest text is held back to go beside its finish reason.
/// </summary>
internal sealed class GeminiStream(HttpResponse http, GeminiResponse response, bool asEvents)
{
    private readonly ResponseStream _stream = new(http);
    private readonly Dictionary<int, TextDelta> _held = [];
    private readonly List<CandidateFinished> _ends = [];
    private readonly List<TextDelta> _withLogprobs = [];
    private int _promptTokens;
    private bool _hasChunk;

    public async Task SendAsync(IAsyncEnumerable<GenerationEvent> events)
    {
        await foreach (GenerationEvent item in events)
        {
            switch (item)
            {
                case GenerationStarted started:
                    _promptTokens = started.PromptTokens;
                    await _stream.BeginAsync(asEvents ? ResponseStream.EventsType : Http.JsonType, FailAsync);
                    break;
                case TextDelta delta:
                    await HoldAsync(delta);
                    break;
                case CandidateFinished end:
                    _ends.Add(end);
                    break;
                case GenerationFinished finished:
                    await SendChunkAsync(response.Last(_ends.OrderBy(end => end.Candidate).Select(Ending), finished.Usage), isLast: true);
                    break;
            }
        }
    }

    private (TextDelta, CandidateFinished, double?) Ending(CandidateFinished end) => (
        _held.GetValueOrDefault(end.Candidate) ?? new TextDelta(end.Candidate, "", []),
        end,
        GeminiResponse.Average(_withLogprobs.Where(delta => delta.Candidate == end.Candidate).SelectMany(delta => delta.Logprobs)));

    private Task HoldAsync(TextDelta delta)
    {
        if (delta.Logprobs.Count > 0)
        {
            _withLogprobs.Add(delta);
        }

        TextDelta? earlier = _held.GetValueOrDefault(delta.Candidate);
        if (earlier is not null && delta.Text.Length == 0)
        {
            _held[delta.Candidate] = earlier with { Logprobs = [.. earlier.Logprobs, .. delta.Logprobs] };
            return Task.CompletedTask;
        }

        _held[delta.Candidate] = delta;
        return earlier is null ? Task.CompletedTask : SendChunkAsync(response.Chunk(earlier, _promptTokens), isLast: false);
    }

    private Task SendChunkAsync(object chunk, bool isLast)
    {
        ReadOnlySpan<byte> before = _hasChunk ? ",\r\n"u8 : "["u8;
        _hasChunk = true;
        return asEvents ? _stream.SendEventAsync(chunk) : _stream.SendAsync(before, chunk, isLast ? "]"u8 : []);
    }

    // After "data:", Go's and .NET's SDKs would take an error for an empty chunk. A bare one makes every SDK fail.
    private Task FailAsync(ApiException error) =>
        asEvents ? _stream.SendAsync([], ErrorEnvelope.Describe(error), "\n"u8) : SendChunkAsync(ErrorEnvelope.Describe(error), isLast: true);
}
