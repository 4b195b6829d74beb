using System.Numerics;
using System.Runtime.InteropServices;
using Formwork.Decoding;
using Formwork.Llama.Media;
using Formwork.Scheduling;
using LLama.Native;

namespace Formwork.Llama;

/// <summary>
/// Batches and logits from llama.cpp. It owns the weights. All sequences share one KV cache, which starts small and
/// grows as they need: llama.cpp clears a new cache, and a full-sized one takes gigabytes and seconds. Where each
/// sequence has a window or a state of its own, their number starts small and grows too.
/// </summary>
internal sealed class LlamaTokenModel : ITokenModel
{
    /// <summary>The context where none is chosen and the model declares more, as many declare 128k or over.</summary>
    public const int DefaultContextSize = 16_384;

    private const int FirstCacheSize = 1024;

    /// <summary>How many sequences with a window or a state are made room for at a time.</summary>
    private const int SequenceStep = 4;

    /// <summary>The most sequences that llama.cpp holds.</summary>
    private const int MaxSequences = 256;

    /// <summary>
    /// The sequences for comparing options. llama.cpp keeps a row of logits for each sequence, used or not.
    /// </summary>
    private const int OptionLanes = 56;

    /// <summary>
    /// A model with fewer parameters than this is confused by a long list of options. A larger one learns from it.
    /// </summary>
    private const ulong ModestModel = 1_000_000_000;

    /// <summary>One with fewer than this is taken to be unable to copy a name, or to find its way in a page.</summary>
    private const ulong SmallModel = 400_000_000;

    /// <summary>
    /// On a processor, each head of each layer passes over the mask of every cell in use, other sequences' too. That
    /// costs a token about as much as 70 parameters do, and is to stay near a quarter of what they all cost.
    /// </summary>
    private const int ParametersPerCell = 250;

    /// <summary>
    /// In some models all of a picture's tokens see each other, which they can only within one batch.
    /// </summary>
    private const int PictureBatchSize = 2048;

    private readonly SafeLlamaModelHandle _weights;
    private readonly MediaShelf? _media;
    private readonly PositionMap _positions = new();

    // The tokens of the last batch that are not read yet. Once it is done, those that were read last, with the logits.
    private readonly List<(int Index, BatchToken Token)> _texts = [];
    private readonly ModelOptions _options;
    private readonly LLamaBatch _batch = new();
    private readonly AbortCallback _abort;
    private SafeLLamaContextHandle _context;
    private Func<bool>? _isAbandoned;
    private int _longestPrompt;

    /// <exception cref="ModelException">
    /// The context is longer than the model's, or there is no memory for it.
    /// </exception>
    public LlamaTokenModel(SafeLlamaModelHandle weights, ModelOptions options, MediaShelf? media = null)
    {
        if (options.ContextSize > weights.ContextSize)
        {
            throw new ModelException(
                $"The model's context has at most {weights.ContextSize} tokens, not {options.ContextSize}. "
                    + $"Lower {Setting.ContextSize}."
            );
        }

        (_weights, _options, _media) = (weights, options, media);
        _abort = _ => _isAbandoned?.Invoke() == true;
        ContextSize = ContextSizeOf(weights, options);
        Reach =
            !CanGoBack() ? 0
            : weights.SWACount > 0 && weights.SWACount < ContextSize ? weights.SWACount
            : int.MaxValue;

        // A draft that fails would cost a model with a running state more than one that holds saves.
        Methods =
            Methods.All
            & ~(Reach == 0 ? Methods.Drafts : Methods.None)
            & ~(weights.ParameterCount < ModestModel ? Methods.None : Methods.ShortLists)
            & ~(weights.ParameterCount < SmallModel ? Methods.None : Methods.ForSmallModels)
            & ~(options.GpuLayers != 0 && NativeRuntime.HasGpu() ? Methods.LeanCache : Methods.None);
        RoomyCells = (int)
            Math.Min(
                ContextSize,
                (double)weights.ParameterCount / Math.Max(1, weights.LayerCount * weights.HeadCount) / ParametersPerCell
            );
        _context = CreateContext(
            Math.Min(ContextSize, Math.Max(FirstCacheSize, NativeBatchSize)),
            NativeBatchSize,
            Reach == int.MaxValue ? options.Parallel + SpareLanes : SequenceStep
        );
    }

    [UnmanagedFunctionPointer(CallingConvention.Cdecl)]
    [return: MarshalAs(UnmanagedType.U1)]
    private delegate bool AbortCallback(IntPtr data);

    public int ContextSize { get; }

    public int BatchSize => 512;

    public int RowLimit => _options.Parallel + Math.Max(OptionLanes, SpareLanes);

    public int Reach { get; }

    public Methods Methods { get; }

    public int RoomyCells { get; }

    public int SpareLanes =>
        Reach == int.MaxValue
            ? OptionLanes
            : Math.Min(Roster.CostlySpareLanes(_options.Parallel), MaxSequences - _options.Parallel);

    /// <summary>What the cache has room for now.</summary>
    public (int Cells, int Sequences) Capacity => ((int)_context.ContextSize, (int)_context.MaxSeq);

    /// <summary>
    /// Whether the layers with a window have fewer cells than the rest, by llama.cpp's rule for them.
    /// </summary>
    private bool HasShortWindowCache =>
        _weights.SWACount > 0 && ((long)_weights.SWACount * Capacity.Sequences) + NativeBatchSize < Capacity.Cells;

    private int NativeBatchSize => _media?.Projector.Senses.Sees == true ? PictureBatchSize : BatchSize;

    /// <summary>
    /// Past four, processors are taken for pairs of hyperthreads. llama.cpp gains nothing from the second of a pair.
    /// </summary>
    public static int DefaultThreads =>
        Math.Clamp(Environment.ProcessorCount / 2, Math.Min(Environment.ProcessorCount, 4), 16);

    public static int ContextSizeOf(SafeLlamaModelHandle weights, ModelOptions options) =>
        options.ContextSize ?? Math.Min(weights.ContextSize, DefaultContextSize);

    /// <summary>The cache can then grow to a long prompt's size in one move.</summary>
    public void Begin(int sequence, AnswerPlan plan, int candidate) =>
        _longestPrompt = Math.Max(_longestPrompt, plan.Prompt.Length);

    public void Evaluate(ReadOnlySpan<BatchToken> batch, Func<bool> isAbandoned)
    {
        _isAbandoned = isAbandoned;
        _texts.Clear();
        MediaChunk? chunk = null;
        for (int index = 0; index < batch.Length; index++)
        {
            BatchToken token = batch[index];
            Admit(token.Sequence);
            if (token.Token >= 0)
            {
                _texts.Add((index, token));
                continue;
            }

            chunk =
                token.Token <= chunk?.FirstToken && token.Token >= chunk.LastToken ? chunk : _media!.Find(token.Token);
            _positions.Note(token.Sequence, token.Position, token.Token, chunk);
            if (token.Token == chunk.LastToken && !(TryReadTexts(token.Sequence) && TryRead(chunk, token)))
            {
                return;
            }
        }

        TryReadTexts(sequence: null);
    }

    public ReadOnlySpan<float> GetLogits(int index) =>
        _context.GetLogitsIth(_media is null ? index : _texts.FindIndex(text => text.Index == index));

    public void Clear(int sequence)
    {
        _positions.Copy(sequence, sequence, 0);
        if (sequence < Capacity.Sequences)
        {
            _context.MemorySequenceRemove((LLamaSeqId)sequence, -1, -1);
        }
    }

    public void Copy(int source, int target, int length)
    {
        Admit(target);
        int end = _positions.PositionOf(source, length);
        _context.MemorySequenceCopy((LLamaSeqId)source, (LLamaSeqId)target, 0, end);
        while (
            HasShortWindowCache
            && end - Oldest(target) > _weights.SWACount + (BatchSize / 2)
            && !SlidingWindow.TryUnshare(_context, target)
        )
        {
            Clear(target);
            Resize(Capacity.Cells, MoreSequences() ?? throw NoRoom("no window is free"));
            _context.MemorySequenceCopy((LLamaSeqId)source, (LLamaSeqId)target, 0, end);
        }

        _positions.Copy(source, target, length);
    }

    public void Truncate(int sequence, int length)
    {
        _context.MemorySequenceRemove((LLamaSeqId)sequence, _positions.PositionOf(sequence, length), -1);
        _positions.Copy(sequence, sequence, length);
    }

    public bool CanResume(int sequence, int length) =>
        Reach == int.MaxValue
        || (Reach > 0 && Oldest(sequence) <= Math.Max(0, _positions.PositionOf(sequence, length) - Reach + 1));

    public void Dispose()
    {
        _context.Dispose();
        _media?.Dispose();
        _weights.Dispose();
    }

    private static ModelException NoRoom(string cause) =>
        new(
            $"llama.cpp could not run the model ({cause}). "
                + $"If memory is short, lower {Setting.ContextSize} or use a smaller model."
        );

    /// <summary>Reads the waiting text of one sequence, which a chunk follows, or else of all.</summary>
    private bool TryReadTexts(int? sequence)
    {
        _batch.Clear();
        foreach ((_, BatchToken token) in _texts)
        {
            if (token.Sequence == (sequence ?? token.Sequence))
            {
                int position = _positions.PositionOf(token.Sequence, token.Position);
                _batch.Add(token.Token, position, (LLamaSeqId)token.Sequence, token.WantsLogits);
            }
        }

        _texts.RemoveAll(text => text.Token.Sequence == sequence);
        return _batch.TokenCount == 0 || TryDecode(() => _context.Decode(_batch), _batch.TokenCount);
    }

    private bool TryRead(MediaChunk chunk, BatchToken last)
    {
        // A running state could not take back the first batches of a chunk whose last found no room.
        if (chunk.Length > NativeBatchSize && Capacity.Cells < ContextSize)
        {
            Resize(ContextSize, Capacity.Sequences);
        }

        int start = _positions.PositionOf(last.Sequence, last.Position);
        return TryDecode(
            () =>
            {
                DecodeResult result = _media!.Projector.Decode(chunk, _context, last.Sequence, start);
                if (result == DecodeResult.NoKvSlot)
                {
                    _context.MemorySequenceRemove((LLamaSeqId)last.Sequence, start, -1);
                }

                return result;
            },
            chunk.Length
        );
    }

    /// <summary>Grows the cache until a call finds room. False if the batch was abandoned meanwhile.</summary>
    private bool TryDecode(Func<DecodeResult> decode, int tokens)
    {
        DecodeResult result;
        do
        {
            result = decode();
        } while (result == DecodeResult.NoKvSlot && TryGrow(tokens));

        return result is DecodeResult.Ok or DecodeResult.ComputeAborted
            ? result == DecodeResult.Ok
            : throw NoRoom($"{result}: {NativeRuntime.TakeError()}");
    }

    /// <summary>
    /// A recurrent or hybrid model keeps a state, not a cell for each token, and so cannot give up its last tokens.
    /// Trying is the only general test.
    /// </summary>
    private bool CanGoBack()
    {
        using SafeLLamaContextHandle trial = CreateContext(cacheSize: 16, batchSize: 2, sequences: 1);
        _batch.Add(0, 0, LLamaSeqId.Zero, logits: false);
        _batch.Add(0, 1, LLamaSeqId.Zero, logits: false);
        if (trial.Decode(_batch) != DecodeResult.Ok)
        {
            return false;
        }

        trial.MemorySequenceRemove(LLamaSeqId.Zero, 1, -1);
        return trial.MemorySequenceMaxPosition(LLamaSeqId.Zero).Value == 0;
    }

    private SafeLLamaContextHandle CreateContext(int cacheSize, int batchSize, int sequences)
    {
        var parameters = LLamaContextParams.Default();
        parameters.n_ctx = (uint)cacheSize;
        parameters.n_batch = parameters.n_ubatch = (uint)batchSize;
        parameters.n_seq_max = (uint)sequences;
        parameters.n_outputs_max = (uint)Math.Min(batchSize, Math.Max(sequences, RowLimit));
        parameters.n_threads = parameters.n_threads_batch = _options.Threads ?? DefaultThreads;
        parameters.kv_unified = true;
        parameters.swa_full = false;
        parameters.abort_callback = Marshal.GetFunctionPointerForDelegate(_abort);

        _ = NativeRuntime.TakeError();
        SafeLLamaContextHandle context = _weights.CreateContext(parameters);
        if (context.IsInvalid)
        {
            context.Dispose();
            throw new ModelException(
                $"llama.cpp could not make a context of {cacheSize} tokens ({NativeRuntime.TakeError()}). "
                    + $"If memory is short, lower {Setting.ContextSize} or use a smaller model."
            );
        }

        return context;
    }

    private int Oldest(int sequence) => _context.MemorySequenceMinPosition((LLamaSeqId)sequence).Value;

    private void Admit(int sequence)
    {
        if (sequence >= Capacity.Sequences)
        {
            Resize(Capacity.Cells, Math.Max(MoreSequences() ?? 0, sequence + 1));
        }
    }

    private int? MoreSequences() =>
        Capacity.Sequences < MaxSequences
            ? Math.Min(MaxSequences, Capacity.Sequences + Math.Max(SequenceStep, Capacity.Sequences / 2))
            : null;

    /// <summary>
    /// Makes room for a batch that found none. llama.cpp does not say which of its caches was full, and sizes that for
    /// windows by the number of sequences.
    /// </summary>
    private bool TryGrow(int tokens)
    {
        (int cells, int sequences) = Capacity;
        bool areWindowsFull =
            HasShortWindowCache
            && (
                cells >= ContextSize
                || tokens
                    + Enumerable
                        .Range(0, sequences)
                        .Sum(id => _context.MemorySequenceMaxPosition((LLamaSeqId)id).Value + 1)
                    <= cells
            );
        if (areWindowsFull && MoreSequences() is int more)
        {
            Resize(cells, more);
        }
        else if (cells < ContextSize)
        {
            int wanted = (int)BitOperations.RoundUpToPowerOf2((uint)Math.Max(2 * cells, _longestPrompt));
            Resize(Math.Min(ContextSize, wanted), sequences);
        }

        return Capacity != (cells, sequences);
    }

    /// <summary>Moves the sequences to a larger cache. If that fails, they stay where they were.</summary>
    private unsafe void Resize(int cells, int sequences)
    {
        SafeLLamaContextHandle larger = CreateContext(cells, NativeBatchSize, sequences);
        nuint size = _context.GetStateSize();
        byte* state = null;
        try
        {
            state = (byte*)NativeMemory.Alloc(size);
            nuint written = _context.GetState(state, size);
            if (written == 0 || larger.SetState(state, written) == 0)
            {
                throw new ModelException(
                    $"llama.cpp could not enlarge its cache ({NativeRuntime.TakeError()}). "
                        + $"Set {Setting.ContextSize} to {_context.ContextSize}."
                );
            }

            (_context, larger) = (larger, _context);
        }
        finally
        {
            NativeMemory.Free(state);
            larger.Dispose();
        }
    }
}
