using Formwork.ModelStore;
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

    /// <summary>How many rows of a table are searched for its header.</summary>
    public const int HeadRows = 50;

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
