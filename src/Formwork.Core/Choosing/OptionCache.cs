using System.Buffers;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using Formwork.Decoding;

namespace Formwork.Choosing;

/// <summary>
/// The lists of options, and their baselines, that a model last needed. Only its scheduler's thread calls it.
/// </summary>
internal sealed class OptionCache(int contextSize)
{
    private const int MaxEntries = 1024;

    /// <summary>The tokens of all the cached prompts and tries: some tens of megabytes.</summary>
    private const int MaxTokens = 500_000;

    private readonly ArrayBufferWriter<byte> _key = new();
    private readonly Dictionary<Guid, OptionList?> _lists = [];
    private readonly Dictionary<Guid, Baseline> _baselines = [];
    private int _tokens;

    /// <inheritdoc cref="OptionList.From"/>
    public OptionList? GetList(
        byte[] before,
        IReadOnlyList<byte[]> options,
        OptionKind kind,
        bool isHidden,
        TokenTable table
    )
    {
        Add([(byte)kind, isHidden ? (byte)1 : (byte)0, .. before]);
        foreach (byte[] option in options)
        {
            Add(option);
        }

        Guid key = TakeKey();
        if (!_lists.TryGetValue(key, out OptionList? list))
        {
            list = OptionList.From(before, options, kind, isHidden, table);
            Count(list?.Trie.Nodes.Count ?? 0);
            _lists[key] = list;
        }

        return list;
    }

    /// <summary>Null if the options do not fit the context after those tokens.</summary>
    /// <param name="tokens">A prompt whose input is empty, and an answer up to the options.</param>
    /// <param name="list">The options.</param>
    /// <param name="plan">The request that asks.</param>
    public Baseline? GetBaseline(int[] tokens, OptionList list, AnswerPlan plan)
    {
        Add(Encoding.UTF8.GetBytes($"{list.IsHidden} {plan.Request.CacheScope}"));
        foreach (int[] part in list.Trie.Tails.Prepend(tokens))
        {
            Add(MemoryMarshal.AsBytes(part.AsSpan()));
        }

        Guid key = TakeKey();
        if (_baselines.GetValueOrDefault(key) is { Failure: null } known)
        {
            return known;
        }

        var baseline = new Baseline(tokens, list, plan.Table.EndMask(list.IsBare), plan.Request.CacheScope);
        Count(baseline.MaxLength + list.Trie.Nodes.Count);
        return baseline.MaxLength <= contextSize ? _baselines[key] = baseline : null;
    }

    private void Count(int tokens)
    {
        if (_lists.Count + _baselines.Count >= MaxEntries || _tokens + tokens > MaxTokens)
        {
            _lists.Clear();
            _baselines.Clear();
            _tokens = 0;
        }

        _tokens += tokens;
    }

    private Guid TakeKey()
    {
        Span<byte> hash = stackalloc byte[SHA256.HashSizeInBytes];
        SHA256.HashData(_key.WrittenSpan, hash);
        _key.ResetWrittenCount();
        return new Guid(hash[..16]);
    }

    private void Add(ReadOnlySpan<byte> part)
    {
        _key.Write(BitConverter.GetBytes(part.Length));
        _key.Write(part);
    }
}
