using Formwork.ModelStore;
using Formwork.Processes;
using Formwork.Text;

namespace Formwork.Documents;

/// <summary>The bounds on what is read.</summary>
internal static class Limits
{
    /// <summary>
    /// A document is held in memory whole, and several are read at once. A table is streamed, and has no such limit.
    /// </summary>
    public const int MaxDocumentBytes = 100_000_000;

    /// <summary>
    /// The characters of a document or a row: some four million tokens, which take a local model hours.
    /// </summary>
    public const int MaxTextLength = 16_000_000;

    /// <summary>What the XML of an Office file may unpack to. A small archive can hold gigabytes.</summary>
    public const long MaxUnpackedBytes = 1_000_000_000;

    /// <summary>The pages of a PDF, which can name one page any number of times.</summary>
    public const int MaxPages = 5_000;

    /// <summary>The pictures and scanned files within one file that go to OCR, each of which takes seconds.</summary>
    public const int MaxScans = 200;

    /// <summary>How many rows of a table are searched for its header.</summary>
    public const int HeadRows = 50;

    /// <summary>The processes that parse at once, each of which may take its limit of memory.</summary>
    public const int MaxParsers = 16;

    /// <summary>What a parser's process may spend on a file. A real page takes a hundredth of a second.</summary>
    public static ChildLimits ForParser(long bytes) =>
        new(TimeSpan.FromMinutes(10), MemoryBytes: 2_000_000_000)
        {
            SilentWork = TimeSpan.FromSeconds(10 + (2 * bytes / 1_000_000)),
        };

    /// <exception cref="TextException">They are too many.</exception>
    public static void CheckPages(int pages, string name)
    {
        if (pages > MaxPages)
        {
            throw new TextException($"{name} has over {MaxPages} pages, which is the limit. Split it.");
        }
    }

    /// <exception cref="TextException">An archive unpacks to too much.</exception>
    public static void CheckUnpacked(double bytes, string name)
    {
        if (bytes > MaxUnpackedBytes)
        {
            throw new TextException(
                $"{name} unpacks to over {ByteSize.Format(MaxUnpackedBytes)}, which is the limit. "
                    + "Split it, or unpack it."
            );
        }
    }

    public static TextException TooLarge(string name) =>
        new($"{name} is larger than {ByteSize.Format(MaxDocumentBytes)}, the limit for a document. Split it.");

    /// <exception cref="TextException">The text is too long.</exception>
    public static void CheckLength(long length, string name)
    {
        if (length > MaxTextLength)
        {
            throw new TextException(
                $"{name} has over {MaxTextLength / 1_000_000} million characters, the limit for one text. Split it."
            );
        }
    }
}
