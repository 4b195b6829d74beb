using System.Diagnostics;
using Formwork.Benchmarks.Workloads;
using Formwork.Constraints;
using Formwork.Constraints.Numbers;
using Formwork.Constraints.Strings;

namespace Formwork.Benchmarks.Masks;

/// <summary>Formwork, through its public types.</summary>
internal sealed class FormworkEngine(string name, GrammarOptions options) : IMaskEngine
{
    private Vocabulary? _vocabulary;
    private Grammar? _grammar;
    private Matcher? _matcher;
    private string _schema = "";
    private uint[] _mask = [];

    public string Name => name;

    public double HeapBytes => GC.GetTotalMemory(forceFullCollection: true);

    public VocabularyCost LoadVocabulary(PackedTokens tokens)
    {
        Dispose();
        double before = HeapBytes;
        double milliseconds = Build(tokens);
        return new VocabularyCost(milliseconds, HeapBytes - before);
    }

    public void Prepare(string schema) => (_schema, _grammar, _matcher) = (schema, null, null);

    public string? CompileAndFill()
    {
        try
        {
            _grammar = Grammar.FromJsonSchema(_schema, options);
        }
        catch (SchemaException exception)
        {
            return $"{exception.Reason}\t{exception.Pointer}";
        }

        _grammar.CreateMatcher(_vocabulary!).FillMask(_mask);
        return null;
    }

    public void Restart() => _matcher = _grammar!.CreateMatcher(_vocabulary!);

    public bool FillAndAccept(int token)
    {
        _matcher!.FillMask(_mask);
        if ((_mask[token >> 5] >> token & 1) == 0)
        {
            return false;
        }

        return _matcher.TryAccept(token)
            ? true
            : throw new InvalidOperationException($"Token {token} is in the mask, but was not accepted.");
    }

    public bool IsComplete() => _matcher!.IsComplete;

    public void Dispose()
    {
        (_vocabulary, _grammar, _matcher) = (null, null, null);

        // Every schema of a pass is new, its patterns and ranges too.
        PatternCache.Clear();
        NumberGuards.Clear();
    }

    // A method of its own, so that the unpacked tokens count as the vocabulary's memory only if it keeps them.
    private double Build(PackedTokens tokens)
    {
        byte[][] unpacked = tokens.Unpack();
        GC.Collect();
        long start = Stopwatch.GetTimestamp();
        _vocabulary = new Vocabulary(unpacked, [MaskBenchData.EndToken]);
        double milliseconds = Stopwatch.GetElapsedTime(start).TotalMilliseconds;
        _mask = new uint[_vocabulary.MaskLength];
        return milliseconds;
    }
}
