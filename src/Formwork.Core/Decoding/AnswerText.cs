using System.Text;

namespace Formwork.Decoding;

/// <summary>
/// Turns an answer's bytes into text that is safe to send: whole characters, and nothing that may yet become a stop
/// sequence.
/// </summary>
internal sealed class AnswerText(bool trimsStart, IReadOnlyList<string> stopSequences)
{
    private readonly Decoder _decoder = Encoding.UTF8.GetDecoder();
    private bool _isTrimming = trimsStart;
    private string _held = "";

    /// <summary>Whether a stop sequence has ended the text.</summary>
    public bool IsStopped { get; private set; }

    /// <summary>The whitespace that JSON allows around a value.</summary>
    public static ReadOnlySpan<byte> Whitespace => " \t\r\n"u8;

    /// <summary>Takes more bytes, and gives the text that they release.</summary>
    public string Append(ReadOnlySpan<byte> bytes)
    {
        if (_isTrimming)
        {
            bytes = bytes.TrimStart(Whitespace);
            _isTrimming = bytes.IsEmpty;
        }

        int most = Encoding.UTF8.GetMaxCharCount(bytes.Length + 3);
        Span<char> characters = most <= 512 ? stackalloc char[most] : new char[most];
        string text = string.Concat(_held, characters[.._decoder.GetChars(bytes, characters, flush: false)]);
        int stop = FindStop(text);
        IsStopped = stop >= 0;
        int released = IsStopped ? stop : FindPossibleStop(text);
        _held = IsStopped ? "" : text[released..];
        return text[..released];
    }

    /// <summary>The text that was held back in vain. The bytes of an unfinished character are dropped.</summary>
    public string Flush() => _held;

    private int FindStop(string text)
    {
        int first = -1;
        for (int index = 0; index < stopSequences.Count; index++)
        {
            int start = text.IndexOf(stopSequences[index], StringComparison.Ordinal);
            first = start >= 0 && (first < 0 || start < first) ? start : first;
        }

        return first;
    }

    /// <summary>Where the longest tail starts that some stop sequence starts with.</summary>
    private int FindPossibleStop(string text)
    {
        for (int start = 0; start < text.Length; start++)
        {
            for (int index = 0; index < stopSequences.Count; index++)
            {
                if (stopSequences[index].AsSpan().StartsWith(text.AsSpan(start)))
                {
                    return start;
                }
            }
        }

        return text.Length;
    }
}
