using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text;
using Formwork.Benchmarks.Workloads;

namespace Formwork.Benchmarks.Masks;

/// <summary>
/// llguidance with its default slices and limits, through its cheapest calls: the mask is read in place, not copied,
/// and one matcher is reset between a schema's instances, so that it keeps the lexer states that it has built.
/// </summary>
internal sealed unsafe class LlguidanceEngine(LlguidanceLibrary library) : IMaskEngine
{
    private LlguidanceLibrary.ConstraintInit _init;
    private nint _matcher;
    private byte[] _schema = [];

    public string Name { get; } =
        library.GetVersion == null
            ? "llguidance"
            : Marshal.PtrToStringUTF8((nint)library.GetVersion())!.Split(' ')[0].Replace('@', ' ');

    public double HeapBytes => LlguidanceLibrary.AllocatedBytes();

    public VocabularyCost LoadVocabulary(PackedTokens tokens)
    {
        Dispose();
        const int ErrorLength = 1024;
        byte* error = stackalloc byte[ErrorLength];
        fixed (int* lengths = tokens.Lengths)
        fixed (byte* bytes = tokens.Bytes)
        fixed (LlguidanceLibrary.ConstraintInit* init = &_init)
        {
            var settings = new LlguidanceLibrary.TokenizerInit
            {
                VocabularySize = tokens.Lengths.Length,
                EndToken = MaskBenchData.EndToken,
                TokenLengths = lengths,
                TokenBytes = bytes,
                UseGreedyTokenizer = 1,
            };
            double before = HeapBytes;
            long start = Stopwatch.GetTimestamp();
            nint tokenizer = library.NewTokenizer(&settings, error, ErrorLength);
            var cost = new VocabularyCost(Stopwatch.GetElapsedTime(start).TotalMilliseconds, HeapBytes - before);
            library.SetDefaults(
                init,
                tokenizer != 0 ? tokenizer : throw new UsageException(Marshal.PtrToStringUTF8((nint)error)!)
            );
            init->StandardErrorLogLevel = 0;
            return cost;
        }
    }

    public void Prepare(string schema)
    {
        FreeMatcher();
        _schema = Encoding.UTF8.GetBytes(schema + '\0');
    }

    public string? CompileAndFill()
    {
        fixed (
            byte* kind = "json_schema\0"u8,
                schema = _schema
        )
        fixed (LlguidanceLibrary.ConstraintInit* init = &_init)
        {
            _matcher = library.NewMatcher(init, kind, schema);
        }

        return library.ComputeMask(_matcher) == 0
            ? null
            : Marshal.PtrToStringUTF8((nint)library.GetError(_matcher)) ?? "No reason given";
    }

    public void Restart()
    {
        // A matcher that ran into one of its limits stays failed.
        if (library.Reset(_matcher) != 0)
        {
            FreeMatcher();
            CompileAndFill();
        }
    }

    public bool FillAndAccept(int token) =>
        library.ComputeMask(_matcher) == 0
        && (library.GetMask(_matcher)[token >> 5] >> token & 1) != 0
        && library.ConsumeToken(_matcher, token) == 0;

    public bool IsComplete() => library.IsAccepting(_matcher) != 0;

    public void Dispose()
    {
        FreeMatcher();
        if (_init.Tokenizer != 0)
        {
            library.FreeTokenizer(_init.Tokenizer);
            _init = default;
        }
    }

    private void FreeMatcher()
    {
        if (_matcher != 0)
        {
            library.FreeMatcher(_matcher);
            _matcher = 0;
        }
    }
}
