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
    private readonly ResponseBuilder _built = new();
    private bool _hasChunk;

    public async Task SendAsync(IAsyncEnumerable<GenerationEvent> events)
    {
        await foreach (GenerationEvent item in events)
        {
            _built.Add(item);
            switch (item)
            {
                case GenerationStarted:
                    await _stream.BeginAsync(asEvents ? ResponseStream.EventsType : Http.JsonType, FailAsync);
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
                case CodeWritten written:
                    await SendWorkAsync(written.Candidate, written.Code);
                    break;
                case CodeRan ran:
                    await SendWorkAsync(ran.Candidate, ran.Result);
                    break;
                case GenerationFinished finished:
                    await SendChunkAsync(
                        response.Last(_built.Response.Candidates.Select(Ending), finished.Usage),
                        isLast: true
                    );
                    break;
            }
        }
    }

    /// <summary>A signature goes with the first call, or else with the end of the answer.</summary>
    private byte[]? TakeSignature(int candidate) =>
        _signatures.Remove(candidate, out byte[]? signature) ? signature : null;

    private CandidateChunk Ending(Candidate whole, int index)
    {
        CandidateChunk last = _held.GetValueOrDefault(index) ?? new(index) { Urls = _built.Sources?.Urls ?? [] };
        return last with
        {
            Whole = whole,
            Sources = _built.Sources,
            Signature = last.Signature ?? TakeSignature(index),
        };
    }

    /// <summary>Code is never a candidate's last part, and what follows it may take long, so it is not held.</summary>
    private async Task SendWorkAsync(int candidate, MessagePart part)
    {
        await HoldAsync(new(candidate) { Work = [part] });
        await SendChunkAsync(response.Chunk(_held[candidate], _built.Started!.PromptTokens), isLast: false);
        _held[candidate] = new(candidate);
    }

    private Task HoldAsync(CandidateChunk chunk)
    {
        CandidateChunk? earlier = _held.GetValueOrDefault(chunk.Index);
        if (earlier is not null && chunk is { Work: [], Thought: "", Text: "", Calls: [] })
        {
            _held[chunk.Index] = earlier with { Logprobs = [.. earlier.Logprobs, .. chunk.Logprobs] };
            return Task.CompletedTask;
        }

        _held[chunk.Index] = earlier is null ? chunk with { Urls = _built.Sources?.Urls ?? [] } : chunk;
        return earlier is null or { Thought: "", Text: "", Calls: [], Logprobs: [], Urls: [] }
            ? Task.CompletedTask
            : SendChunkAsync(response.Chunk(earlier, _built.Started!.PromptTokens), isLast: false);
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
