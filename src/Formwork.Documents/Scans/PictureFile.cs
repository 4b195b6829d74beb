using System.Buffers.Binary;
using Formwork.Documents.Parsing;
using Formwork.Text;

namespace Formwork.Documents.Scans;

/// <summary>Reads a picture, or each page of a TIFF file, by OCR.</summary>
internal static class PictureFile
{
    /// <exception cref="TextException">There is no OCR, or it finds no text.</exception>
    public static Document Read(Source source)
    {
        Limits.CheckPages(CountPages(source.Bytes), source.Name);
        Scan scan = source.Scans.Read(source.Bytes, []);
        string[] texts = scan.Fault is null
            ? [.. scan.Pages.Select(page => page.TextBeyond("") ?? "")]
            : throw new TextException($"{source.Name} is a picture. {scan.Fault}");
        int[] foreign = [.. Enumerable.Range(1, texts.Length).Where(page => scan.Pages[page - 1].HasUnknownScript)];
        if (texts.All(text => text.Length == 0))
        {
            throw new TextException(
                foreign.Length > 0
                    ? $"{source.Name} is a picture with {ScannedPage.UnknownScript}"
                    : $"{source.Name} is a picture in which OCR finds no text. "
                        + "It reads printed text in the Latin alphabet."
            );
        }

        string place = texts.Length == 1 ? "In it" : $"On {Document.NamePages(foreign)}";
        return (texts is [var only] ? new Document(null, only) : Document.OfPages(texts)) with
        {
            Warnings =
            [
                "OCR read the picture, and may have misread some characters.",
                .. foreign.Length == 0 ? [] : new[] { $"{place} there is {ScannedPage.UnknownScript}" },
            ],
        };
    }

    /// <summary>The pages of a TIFF file, whose directories form a chain. Any other picture has one.</summary>
    public static int CountPages(ReadOnlySpan<byte> bytes)
    {
        if (
            bytes
            is not ([(byte)'I', (byte)'I', 42, 0, _, _, _, _, ..] or [(byte)'M', (byte)'M', 0, 42, _, _, _, _, ..])
        )
        {
            return 1;
        }

        bool isLittle = bytes[0] == 'I';
        var seen = new HashSet<long>();
        for (long link = 4; link + 4 <= bytes.Length && seen.Count <= Limits.MaxPages;)
        {
            ReadOnlySpan<byte> at = bytes[(int)link..];
            long directory = isLittle
                ? BinaryPrimitives.ReadUInt32LittleEndian(at)
                : BinaryPrimitives.ReadUInt32BigEndian(at);
            if (directory == 0 || directory + 2 > bytes.Length || !seen.Add(directory))
            {
                break;
            }

            at = bytes[(int)directory..];
            link =
                directory
                + 2
                + (
                    12
                    * (
                        isLittle
                            ? BinaryPrimitives.ReadUInt16LittleEndian(at)
                            : BinaryPrimitives.ReadUInt16BigEndian(at)
                    )
                );
        }

        return Math.Max(1, seen.Count);
    }
}
