using System.Runtime.InteropServices;
using System.Text;
using Formwork.Constraints;

namespace Formwork.Sample;

/// <summary>A JSON text that takes only what its grammar allows, and so can always be closed.</summary>
internal sealed class SampleWriter
{
    /// <summary>
    /// The deepest indentation, in steps of two spaces. It is well within the grammar's bound on whitespace.
    /// </summary>
    public const int MaxIndent = 8;

    private readonly Matcher _matcher;
    private readonly Matcher _probe;
    private readonly int _maxBytes;
    private readonly uint[] _mask = new uint[SampleTokenizer.Instance.Vocabulary.MaskLength];
    private readonly List<byte> _text = [];

    public SampleWriter(Grammar grammar, int maxBytes)
    {
        _matcher = grammar.CreateMatcher(SampleTokenizer.Instance.Vocabulary);
        _probe = _matcher.Fork();
        _maxBytes = maxBytes;
    }

    public ReadOnlySpan<byte> Text => CollectionsMarshal.AsSpan(_text);

    public int Depth => _matcher.Depth;

    /// <summary>A line break and the indentation of a depth.</summary>
    public static string NewLine(int depth) => "\n" + new string(' ', 2 * Math.Min(depth, MaxIndent));

    public bool Allows(string text)
    {
        _probe.Restore(_matcher);
        return _probe.TryAcceptBytes(Encoding.UTF8.GetBytes(text));
    }

    public bool TryWrite(string text) => TryWrite(Encoding.UTF8.GetBytes(text));

    public bool TryWrite(params ReadOnlySpan<byte> bytes)
    {
        if (!_matcher.TryAcceptBytes(bytes))
        {
            return false;
        }

        _text.AddRange(bytes);
        return true;
    }

    /// <summary>Writes a value only if it may end there: <c>1</c> is a fair start of <c>12</c>, but no value.</summary>
    public bool TryWriteValue(string json) => Allows(json + " ") && TryWrite(json);

    /// <summary>Writes text only if it brings the end of the innermost part nearer.</summary>
    public bool TryWriteTowardsEnd(string text) =>
        Allows(text)
        && _probe.GetEnding(_maxBytes, Depth - 1)?.Length < _matcher.GetEnding(_maxBytes, Depth - 1)?.Length
        && TryWrite(text);

    /// <summary>The bytes that may come next.</summary>
    public List<byte> AllowedBytes()
    {
        _matcher.FillMask(_mask);
        var allowed = new List<byte>();
        for (int value = 0; value < 256; value++)
        {
            if ((_mask[value / 32] >> (value % 32) & 1) != 0)
            {
                allowed.Add((byte)value);
            }
        }

        return allowed;
    }

    /// <summary>
    /// Ends, by the shortest way, all that is open below a depth. It writes nothing if that is longer than any answer
    /// may be.
    /// </summary>
    public void CloseTo(int depth) => TryWrite(_matcher.GetEnding(_maxBytes, depth));
}
