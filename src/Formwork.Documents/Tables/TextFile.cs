using System.Text;
using Formwork.Text;

namespace Formwork.Documents.Tables;

/// <summary>
/// A text file of any size, decoded by the rules of <see cref="TextDecoder"/> without being held in memory.
/// </summary>
internal sealed class TextFile
{
    private const int HeadLength = 64 * 1024;

    /// <summary>A code point that no text has, which stands in for bytes that cannot be decoded.</summary>
    private const char Undecodable = '\uFFFF';

    private readonly Stream _stream;
    private readonly Encoding _encoding;

    private TextFile(Stream stream, string name, Encoding encoding)
    {
        (_stream, Name) = (stream, name);
        _encoding = Encoding.GetEncoding(
            encoding.CodePage,
            EncoderFallback.ExceptionFallback,
            new DecoderReplacementFallback(Undecodable.ToString())
        );
        using TextReader reader = Read();
        char[] head = new char[Math.Min(HeadLength, stream.Length)];
        Head = new string(head, 0, reader.ReadBlock(head)).TrimStart('\uFEFF').ReplaceLineEndings("\n");
    }

    public string Name { get; }

    /// <summary>Its code page, where nobody named it and it was recognised.</summary>
    public Encoding? Guessed { get; private init; }

    /// <summary>The start of the text, with line feeds. It may end anywhere.</summary>
    public string Head { get; }

    /// <summary>Checks a seekable stream from end to end, so that no row is given out in the wrong encoding.</summary>
    /// <exception cref="TextException">It is not text, its encoding is not known, or a line is too long.</exception>
    public static TextFile Open(Stream stream, string name, ReadOptions options)
    {
        Encoding? shown = TextDecoder.ShownEncoding(FileKinds.Head(stream, HeadLength));
        var file = new TextFile(stream, name, shown ?? Encoding.UTF8);
        (long line, char fault, bool isAscii) = file.Check();
        Encoding? guessed =
            shown is null && options.LegacyEncoding is null && fault == Undecodable
                ? WesternCodePages.Guess(stream)
                : null;
        if (shown is null && (options.LegacyEncoding ?? guessed) is { } legacy && (fault != ' ' || isAscii))
        {
            file = new TextFile(stream, name, legacy) { Guessed = guessed };
            (line, fault, _) = file.Check();
        }

        return fault switch
        {
            '\0' => throw TextDecoder.NulByte($"{name}:{line}"),
            Undecodable => throw TextDecoder.Undecodable(
                $"{name}:{line}",
                file._encoding,
                isShown: shown is not null,
                options.EncodingExample
            ),
            _ => file,
        };
    }

    /// <summary>Reads from the start. Only one reader may be in use at a time.</summary>
    public TextReader Read()
    {
        _stream.Position = 0;
        return new StreamReader(_stream, _encoding, detectEncodingFromByteOrderMarks: false, leaveOpen: true);
    }

    /// <summary>The text as UTF-8, without a byte-order mark.</summary>
    public Stream ReadUtf8()
    {
        _stream.Position = FileKinds.Head(_stream, 4).AsSpan().StartsWith(_encoding.Preamble)
            ? _encoding.Preamble.Length
            : 0;
        return Encoding.CreateTranscodingStream(_stream, _encoding, Encoding.UTF8, leaveOpen: true);
    }

    /// <summary>The first fault, or a space for none.</summary>
    private (long Line, char Fault, bool IsAscii) Check()
    {
        using TextReader reader = Read();
        char[] buffer = new char[4096];
        (long line, long lineLength, bool isAscii) = (1, 0, true);

        // A JSON list is often one line, and is read an item at a time.
        bool isReadByLines = !JsonRows.StartsAsList(Head);
        while (reader.Read(buffer) is > 0 and int count)
        {
            Span<char> text = buffer.AsSpan(0, count);
            if (text.IndexOfAny('\0', Undecodable) is >= 0 and int fault)
            {
                return (line + text[..fault].Count('\n'), text[fault], false);
            }

            lineLength = text.LastIndexOfAny('\n', '\r') is >= 0 and int end ? count - end : lineLength + count;
            Limits.CheckLength(isReadByLines ? lineLength : 0, $"Line {line} of {Name}");
            line += text.Count('\n');
            isAscii &= Ascii.IsValid(text);
        }

        return (line, ' ', isAscii);
    }
}
