using System.Runtime.CompilerServices;
using System.Security.Cryptography;
using LLama.Native;

namespace Formwork.Llama.Media;

/// <summary>
/// Gives pictures and sounds their tokens, and the same ones while a caller goes on asking about them, so that each is
/// encoded once. It owns the projector. Any number of threads may call it at once.
/// </summary>
internal sealed class MediaShelf(Projector projector) : IDisposable
{
    /// <summary>The memory for those that no request uses now: a few dozen pictures.</summary>
    private const long MaxIdleBytes = 512L << 20;

    private readonly Lock _gate = new();

    // The longest unused comes first.
    private readonly OrderedDictionary<string, Item> _recent = [];

    // A chunk lives while it is recent or a prompt has it, so no request has to say when it is over.
    private readonly ConditionalWeakTable<int[], Item[]> _prompts = [];
    private readonly List<WeakReference<MediaChunk>> _chunks = [];
    private long _bytes;
    private int _nextToken = -1;

    public Projector Projector => projector;

    /// <exception cref="RequestException">The projector does not take it.</exception>
    public Item Take(MediaPart part, string scope)
    {
        MediaKinds kind = (part as PicturePart)?.Origin ?? part.Kind;
        string key =
            $"{Convert.ToHexString(SHA256.HashData(part.Data.Span))} {(part as PicturePart)?.Width} {kind} {scope}";
        lock (_gate)
        {
            if (_recent.Remove(key, out Item? known))
            {
                return _recent[key] = known;
            }
        }

        // Outside the lock, which the scheduler takes.
        SafeMtmdInputChunks pieces = projector.Split(part);
        lock (_gate)
        {
            if (_recent.TryGetValue(key, out Item? rival))
            {
                pieces.Dispose();
                return rival;
            }

            Item item = _recent[key] = Add(part, pieces, kind);
            for (_bytes += item.Bytes; _bytes > MaxIdleBytes && _recent.Count > 1; _recent.RemoveAt(0))
            {
                _bytes -= _recent.GetAt(0).Value.Bytes;
            }

            return item;
        }
    }

    /// <summary>Keeps some items for as long as a prompt lives.</summary>
    public void Keep(int[] prompt, Item[] items) => _prompts.Add(prompt, items);

    public MediaTokens Count(int[] prompt)
    {
        IEnumerable<MediaChunk> chunks = _prompts.TryGetValue(prompt, out Item[]? items)
            ? items.SelectMany(item => item.Chunks)
            : [];
        int Of(MediaKinds kind) => chunks.Where(chunk => chunk.Kind == kind).Sum(chunk => chunk.Length);
        return new(Of(MediaKinds.Image), Of(MediaKinds.Audio), Of(MediaKinds.Video));
    }

    /// <summary>The chunk that a negative token of a living prompt belongs to.</summary>
    public MediaChunk Find(int token)
    {
        lock (_gate)
        {
            return _chunks
                .Select(reference => reference.TryGetTarget(out MediaChunk? chunk) ? chunk : null)
                .Last(chunk => chunk?.FirstToken >= token && chunk.LastToken <= token)!;
        }
    }

    public void Dispose() => projector.Dispose();

    private Item Add(MediaPart part, SafeMtmdInputChunks pieces, MediaKinds kind)
    {
        _chunks.RemoveAll(reference => !reference.TryGetTarget(out _));
        var tokens = new List<int>();
        var chunks = new List<MediaChunk>();
        for (ulong index = 0; index < pieces.Size; index++)
        {
            nint pointer = pieces.GetChunkPtr(index);
            using SafeMtmdInputChunk piece = SafeMtmdInputChunk.Wrap(pointer)!;
            if (piece.Type == SafeMtmdInputChunk.SafeMtmdInputChunkType.Text)
            {
                tokens.AddRange(piece.GetTextTokensSpan());
                continue;
            }

            // By the time that the numbers run out, millions of pictures later, the first are long forgotten.
            int length = (int)piece.NTokens;
            int first = _nextToken < int.MinValue + length ? -1 : _nextToken;
            _nextToken = first - length;
            tokens.AddRange(Enumerable.Range(0, length).Select(offset => first - offset));
            chunks.Add(new MediaChunk(pieces, pointer, first, length, (int)piece.NPos, kind));
            _chunks.Add(new(chunks[^1]));
        }

        return new Item(
            [.. tokens.SkipLast(projector.StrayTokens)],
            [.. chunks],
            projector.BytesOf(part, tokens.Count)
        );
    }

    /// <summary>A picture or a sound: its tokens with the markers around them, its chunks and its memory.</summary>
    internal sealed record Item(int[] Tokens, MediaChunk[] Chunks, long Bytes);
}
