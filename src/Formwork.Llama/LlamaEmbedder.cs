using System.Text;
using Formwork.Embeddings;
using LLama.Native;

namespace Formwork.Llama;

/// <summary>A GGUF embedding model that runs in this process.</summary>
internal sealed class LlamaEmbedder : IEmbedder
{
    /// <summary>A text is read in one batch, whose memory grows with the square of its length.</summary>
    private const int MaxContextSize = 2048;

    private const int MaxSequences = 32;

    /// <summary>Beyond this many tokens, reading more texts together is no faster.</summary>
    private const int UsualBatch = 256;

    private readonly SafeLlamaModelHandle _weights;
    private readonly SafeLLamaContextHandle _context;
    private readonly SemaphoreSlim _turn = new(1);
    private readonly LLamaBatch _batch = new();

    // The markers that the model wants around every text.
    private readonly LLamaToken[] _opening;
    private readonly LLamaToken[] _closing;

    private LlamaEmbedder(string path, SafeLlamaModelHandle weights, int? threads)
    {
        (Name, _weights) = (Path.GetFileNameWithoutExtension(path), weights);
        ContextSize = Math.Min(weights.ContextSize, MaxContextSize);
        var parameters = LLamaContextParams.Default();
        parameters.n_ctx = parameters.n_batch = parameters.n_ubatch = (uint)ContextSize;
        parameters.n_seq_max = MaxSequences;
        parameters.n_threads = parameters.n_threads_batch = threads ?? LlamaTokenModel.DefaultThreads;
        parameters.kv_unified = true;
        parameters.embeddings = true;
        _context = weights.CreateContext(parameters);
        if (
            _context.IsInvalid
            || _context.PoolingType is not (LLamaPoolingType.Mean or LLamaPoolingType.CLS or LLamaPoolingType.Last)
        )
        {
            _context.Dispose();
            throw new ModelException(
                $"{path} is not an embedding model: it does not say how a text becomes one vector. "
                    + $"Give {Setting.EmbeddingModel} a GGUF file such as all-MiniLM-L6-v2 or nomic-embed-text."
            );
        }

        LLamaToken[] bare = Tokenize("a", withMarkers: false);
        LLamaToken[] framed = Tokenize("a", withMarkers: true);
        int start = Array.IndexOf(framed, bare[0]);
        (_opening, _closing) = (framed[..start], framed[(start + bare.Length)..]);
    }

    public string Name { get; }

    public int Dimensions => _weights.EmbeddingSize;

    public int ContextSize { get; }

    /// <exception cref="ModelException">The file is missing or broken, or is no embedding model.</exception>
    public static IEmbedder Open(string path, ModelOptions options, CancellationToken cancellationToken)
    {
        SafeLlamaModelHandle weights = LlamaModel.LoadWeights(path, options, cancellationToken);
        try
        {
            return new LlamaEmbedder(path, weights, options.Threads);
        }
        catch
        {
            weights.Dispose();
            throw;
        }
    }

    public async Task<Embedded[]> EmbedAsync(IReadOnlyList<string> texts, CancellationToken cancellationToken)
    {
        LLamaToken[][][] pieces = await InTurnAsync(() => texts.Select(Split).ToArray(), cancellationToken)
            .ConfigureAwait(false);
        float[][] sums = [.. texts.Select(_ => new float[Dimensions])];
        var waiting = new Queue<(float[] Sum, LLamaToken[] Tokens)>(
            pieces.SelectMany((own, index) => own.Select(tokens => (sums[index], tokens)))
        );

        // Each batch takes a turn of its own, so that a short request never waits for the whole of a long one.
        while (waiting.Count > 0)
        {
            await InTurnAsync(() => ReadBatch(waiting), cancellationToken).ConfigureAwait(false);
        }

        return
        [
            .. sums.Zip(pieces, (sum, own) =>
                new Embedded(Vectors.Normalized(sum), own.Sum(tokens => tokens.Length), own.Length)
            ),
        ];
    }

    public void Dispose()
    {
        _turn.Wait();
        _context.Dispose();
        _weights.Dispose();
        _turn.Release();
    }

    private async Task<T> InTurnAsync<T>(Func<T> work, CancellationToken cancellationToken)
    {
        await _turn.WaitAsync(cancellationToken).ConfigureAwait(false);
        try
        {
            ObjectDisposedException.ThrowIf(_context.IsClosed, this);
            return await Task.Run(work, cancellationToken).ConfigureAwait(false);
        }
        finally
        {
            _turn.Release();
        }
    }

    private LLamaToken[] Tokenize(string text, bool withMarkers) =>
        _weights.Tokenize(text, withMarkers, special: false, Encoding.UTF8);

    /// <summary>A text's tokens, in as few pieces of about equal length as the context allows.</summary>
    private LLamaToken[][] Split(string text)
    {
        var tokens = new List<LLamaToken>();
        for (int start = 0, length; start < text.Length; start += length)
        {
            length = LlamaTokenizer.ChunkLength(text.AsSpan(start));
            tokens.AddRange(Tokenize(text.Substring(start, length), withMarkers: false));
        }

        int room = ContextSize - _opening.Length - _closing.Length;
        int count = Math.Max(1, (tokens.Count + room - 1) / room);
        return
        [
            .. tokens
                .Chunk(Math.Max(1, (tokens.Count + count - 1) / count))
                .DefaultIfEmpty([])
                .Select(piece => (LLamaToken[])[.. _opening, .. piece, .. _closing]),
        ];
    }

    private int ReadBatch(Queue<(float[] Sum, LLamaToken[] Tokens)> waiting)
    {
        List<(float[] Sum, LLamaToken[] Tokens)> taken = [];
        _batch.Clear();
        while (
            taken.Count < MaxSequences
            && waiting.TryPeek(out var next)
            && (taken.Count == 0 || _batch.TokenCount + next.Tokens.Length <= Math.Min(UsualBatch, ContextSize))
        )
        {
            foreach ((int position, LLamaToken token) in next.Tokens.Index())
            {
                _batch.Add(token, position, (LLamaSeqId)taken.Count, logits: true);
            }

            taken.Add(waiting.Dequeue());
        }

        _context.MemoryClear();
        if (_context.Decode(_batch) is not DecodeResult.Ok and var result)
        {
            throw new ModelException(
                $"llama.cpp could not run the embedding model ({result}: {NativeRuntime.TakeError()}). Use another."
            );
        }

        foreach ((int sequence, (float[] sum, LLamaToken[] tokens)) in taken.Index())
        {
            float[] vector = Vectors.Normalized(_context.GetEmbeddingsSeq((LLamaSeqId)sequence));
            for (int index = 0; index < sum.Length; index++)
            {
                sum[index] += vector[index] * tokens.Length;
            }
        }

        return taken.Count;
    }
}
