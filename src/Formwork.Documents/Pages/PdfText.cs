using System.Globalization;
using System.Text;
using Formwork.Text;
using UglyToad.PdfPig;
using UglyToad.PdfPig.Content;
using UglyToad.PdfPig.Exceptions;

namespace Formwork.Documents.Pages;

/// <summary>Reads a PDF page by page. Pages that are pictures of text go to <see cref="Ocr"/>.</summary>
internal static class PdfText
{
    /// <summary>A scanner's stamp or a page number on a scan has fewer characters than this.</summary>
    private const int StampLength = 100;

    /// <summary>A page that draws this many shapes and no letters may have its text as outlines.</summary>
    private const int OutlineCount = 50;

    /// <summary>The parser can loop on a damaged file, and cannot be stopped. Its thread is then left behind.</summary>
    private static readonly TimeSpan MaxTimeForPage = TimeSpan.FromSeconds(120);

    /// <exception cref="TextException">It is encrypted or damaged, or has only scans and there is no OCR.</exception>
    public static Document Read(byte[] bytes, string name, CancellationToken cancellationToken)
    {
        List<(string Text, bool IsScan)> pages = ReadWatched(bytes, name, cancellationToken);
        int[] scans = [.. pages.Index().Where(page => page.Item.IsScan).Select(page => page.Index + 1)];
        string[] texts = [.. pages.Select(page => page.Text)];
        var warnings = new List<string>();
        if (scans.Length > 0 && Ocr.Find() is { } ocr)
        {
            // OCR reads a page's own text again, so it counts only where it finds clearly more.
            (int Page, string Text)[] found =
            [
                .. scans
                    .Zip(ocr.Read(bytes, name, scans, cancellationToken))
                    .Where(scan => scan.Second.Length > texts[scan.First - 1].Length * 1.25),
            ];
            Array.ForEach(found, scan => texts[scan.Page - 1] = scan.Text);
            warnings.AddRange(
                found.Length == 0
                    ? []
                    : [$"OCR read {Pages([.. found.Select(scan => scan.Page)])}, and may have misread some characters."]
            );
        }
        else if (scans.Length > 0)
        {
            warnings.Add(
                texts.All(text => text.Length == 0)
                    ? throw new TextException($"{name} is a scan, or has no text that can be copied. {Ocr.Remedy}")
                    : $"Any text in the pictures on {Pages(scans)} is left out. {Ocr.Remedy}"
            );
        }

        int[] flawed =
        [
            .. texts
                .Index()
                .Where(page => page.Item.Contains('\uFFFD', StringComparison.Ordinal))
                .Select(page => page.Index + 1),
        ];
        warnings.AddRange(
            flawed.Length == 0 ? [] : [$"A font on {Pages(flawed)} does not say what some of its characters are."]
        );

        var text = new StringBuilder();
        var starts = new List<int>();
        foreach (string page in texts)
        {
            starts.Add(text.Append(text.Length > 0 && page.Length > 0 ? "\n\n" : "").Length);
            text.Append(page);
        }

        return new Document(null, text.ToString()) { PageStarts = starts, Warnings = warnings };
    }

    private static string Pages(int[] numbers) =>
        string.Create(
            CultureInfo.InvariantCulture,
            $"page{(numbers.Length == 1 ? "" : "s")} {string.Join(", ", numbers.Take(10))}{(numbers.Length > 10 ? $" and {numbers.Length - 10} more" : "")}"
        );

    // A font that does not say what its glyphs mean gives control codes, or code points for private use.
    private static bool IsLegible(char character) =>
        character != '\uFFFD' && char.GetUnicodeCategory(character) != UnicodeCategory.PrivateUse;

    private static List<(string Text, bool IsScan)> ReadWatched(
        byte[] bytes,
        string name,
        CancellationToken cancellationToken
    )
    {
        var pages = new List<(string, bool)>();
        Task<bool> reading = Task.Factory.StartNew(
            () => FileKinds.Guard(name, "PDF", () => ReadPages(bytes, name, pages, cancellationToken)),
            cancellationToken,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
        for (
            int count = 0;
            Task.WaitAny([reading], (int)MaxTimeForPage.TotalMilliseconds, cancellationToken) < 0;
            count = pages.Count
        )
        {
            if (pages.Count == count)
            {
                throw new TextException(
                    $"Page {count + 1} of {name} takes over {MaxTimeForPage.TotalSeconds} s to read, and may "
                        + "be damaged. Open it and save a copy."
                );
            }
        }

        reading.GetAwaiter().GetResult();
        return pages;
    }

    private static bool ReadPages(
        byte[] bytes,
        string name,
        List<(string, bool)> pages,
        CancellationToken cancellationToken
    )
    {
        using PdfDocument document = Open(bytes, name);
        if (document.NumberOfPages > Limits.MaxPages)
        {
            throw new TextException(
                $"{name} has {document.NumberOfPages} pages, and the limit is {Limits.MaxPages}. Split it."
            );
        }

        ILookup<int, Word> fields = FormFields.Of(document);
        long length = 0;
        foreach (Page page in document.GetPages())
        {
            cancellationToken.ThrowIfCancellationRequested();
            ILookup<int, Word> words = PageWords.Of(page.Letters);
            string text = string.Join(
                "\n\n",
                words
                    .Select(turned => turned.Key)
                    .Union([0])
                    .OrderByDescending(angle => words[angle].Count())
                    .Select(angle =>
                        PageLayout.Write(
                            angle == 0
                                ? WrappedCells
                                    .Unwrap(words[0])
                                    .Concat(fields[page.Number])
                                    .Concat(FormFields.TypedOn(page))
                                : words[angle]
                        )
                    )
                    .Where(block => block.Length > 0)
            );
            bool isGarbled = text.Count(character => !IsLegible(character)) * 3 > text.Length;
            pages.Add(isGarbled ? ("", true) : (text, IsScan(page, text)));
            Limits.CheckLength(length += text.Length, name);
        }

        return true;
    }

    private static bool IsScan(Page page, string text) =>
        text.Length == 0
            ? page.NumberOfImages > 0 || page.Paths.Count > OutlineCount
            : text.Length < StampLength
                && page.NumberOfImages > 0
                && page.GetImages().Sum(image => image.BoundingBox.Area) > page.Width * page.Height / 2;

    private static PdfDocument Open(byte[] bytes, string name)
    {
        try
        {
            return PdfDocument.Open(bytes);
        }
        catch (PdfDocumentEncryptedException)
        {
            throw FileKinds.Encrypted(name);
        }
    }
}
