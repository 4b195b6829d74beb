using Formwork.Server.Wire;

namespace Formwork.Server.Gemini;

/// <summary>
/// Sends an answer as server-sent events or as one JSON array. SDKs drop a turn from a chat's history if any chunk
/// lacks a part, so each candidate's newest part is held back to go beside its finish reason.
/// </summary>
internal sealed class GeminiStream(HttpResponse http, GeminiResponse response, bool asEvents)
{
    private readonly ResponseStream _stream = new(http);
    private readonly Dictionary<int, CandidateChunk> _held = [];
    private readonly Dictionary<int, byte[]> _signatures = [];
    private readonly Dictionary<int, IReadOnlyList<FieldNote>> _fields = [];
    private readonly List<CandidateFinished> _ends = [];
    private readonly List<CandidateChunk> _withLogprobs = [];
    private readonly List<SupportFound> _supports = [];
    private SourcesConsulted? _sources;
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
                case SourcesConsulted sources:
                    _sources = sources;
                    break;
                case SupportFound found:
                    _supports.Add(found);
                    break;
                case ThoughtDelta thought:
                    await HoldAsync(new(thought.Candidate) { Thought = thought.Text });
                    break;
                case ThoughtFinished thought:
                    _signatures[thought.Candidate] = thought.Signature;
                    break;
                case TextDelta delta:
                    await HoldAsync(
                        new(delta.Candidate)
                        {
                            Text = delta.Text,
                            IsForced = delta.IsForced,
                            Logprobs = delta.Logprobs,
                        }
                    );
                    break;
                case FunctionCalled called:
                    await HoldAsync(
                        new(called.Candidate)
                        {
                            Calls = [called.Call],
                            Logprobs = called.Logprobs,
                            Signature = TakeSignature(called.Candidate),
                        }
                    );
                    break;
                case FieldsExplained explained:
                    _fields[explained.Candidate] = explained.Fields;
                    break;
                case CandidateFinished end:
                    _ends.Add(end);
                    break;
                case GenerationFinished finished:
                    await SendChunkAsync(
                        response.Last(_ends.OrderBy(end => end.Candidate).Select(Ending), finished.Usage),
                        isLast: true
                    );
                    break;
            }
        }
    }

    /// <summary>A signature goes with the first call, or else with the end of the answer.</summary>
    private byte[]? TakeSignature(int candidate) =>
        _signatures.Remove(candidate, out byte[]? signature) ? signature : null;

    private CandidateChunk Ending(CandidateFinished end)
    {
        CandidateChunk last = _held.GetValueOrDefault(end.Candidate)
            ?? new(end.Candidate) { Urls = _sources?.Urls ?? [] };
        return last with
        {
            End = end,
            Fields = _fields.GetValueOrDefault(end.Candidate) ?? [],
            Sources = _sources,
            Supports = [.. _supports.Where(found => found.Candidate == end.Candidate).Select(found => found.Support)],
            Signature = last.Signature ?? TakeSignature(end.Candidate),
            AverageLogprob = GeminiResponse.Average(
                _withLogprobs.Where(chunk => chunk.Index == end.Candidate).SelectMany(chunk => chunk.Logprobs)
            ),
        };
    }

    private Task HoldAsync(CandidateChunk chunk)
    {
        if (chunk.Logprobs.Count > 0)
        {
            _withLogprobs.Add(chunk);
        }

        CandidateChunk? earlier = _held.GetValueOrDefault(chunk.Index);
        if (earlier is not null && chunk is { Thought: "", Text: "", Calls: [] })
        {
            _held[chunk.Index] = earlier with { Logprobs = [.. earlier.Logprobs, .. chunk.Logprobs] };
            return Task.CompletedTask;
        }

        _held[chunk.Index] = earlier is null ? chunk with { Urls = _sources?.Urls ?? [] } : chunk;
        return earlier is null
            ? Task.CompletedTask
            : SendChunkAsync(response.Chunk(earlier, _promptTokens), isLast: false);
    }

    private Task SendChunkAsync(object chunk, bool isLast)
    {
        ReadOnlySpan<byte> before = _hasChunk ? ",\r\n"u8 : "["u8;
        _hasChunk = true;
        return asEvents ? _stream.SendEventAsync(chunk) : _stream.SendAsync(before, chunk, isLast ? "]"u8 : []);
    }

    // After "data:", Go's and .NET's SDKs would take an error for an empty chunk. A bare one makes every SDK fail.
    private Task FailAsync(ApiException error) =>
        asEvents
            ? _stream.SendAsync([], ErrorEnvelope.Describe(error), "\n"u8)
            : SendChunkAsync(ErrorEnvelope.Describe(error), isLast: true);
}
