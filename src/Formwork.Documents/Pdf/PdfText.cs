using Formwork.Documents.Pages;
using Formwork.Documents.Parsing;
using Formwork.Documents.Scans;
using Formwork.Documents.Writing;
using Formwork.Text;

namespace Formwork.Documents.Pdf;

/// <summary>Reads a PDF page by page. Pages that are pictures of text go to OCR.</summary>
internal static class PdfText
{
    /// <summary>PDFium's number for a form whose pages only say that they need Adobe's reader.</summary>
    private const int DynamicXfa = 2;

    /// <exception cref="TextException">It is encrypted or damaged, or has only scans and there is no OCR.</exception>
    public static Document Read(Source source)
    {
        using var file = new PdfFile(source.Bytes, source.Name);
        string filled = XfaData.Read(file.Handle);
        const string XfaWarning = "It is an XFA form, so its values are given by their fields' names, without labels.";
        if (Pdfium.FPDF_GetFormType(file.Handle) == DynamicXfa)
        {
            return filled.Length > 0
                ? new Document(null, filled) { Warnings = [XfaWarning] }
                : throw new TextException(
                    $"{source.Name} is an XFA form with nothing filled in, and only Adobe's programs can lay it out. "
                        + "Print it to PDF there."
                );
        }

        var omissions = new Omissions();
        omissions.Add("attached file", Pdfium.FPDFDoc_GetAttachmentCount(file.Handle));
        var pages = new PdfPage?[file.Pages];
        long length = 0;
        for (int index = 0; index < pages.Length; index++)
        {
            source.Progress();
            pages[index] = PdfPage.Read(file, index, omissions);
            Limits.CheckLength(length += pages[index]?.Text.Length ?? 0, source.Name);
        }

        int[] Numbers(Func<PdfPage?, bool> isSo) =>
            [.. Enumerable.Range(1, pages.Length).Where(page => isSo(pages[page - 1]))];
        string[] texts = pages.Any(page => page is not null)
            ? [.. pages.Select(page => page?.Text ?? "")]
            : throw FileKinds.Damaged(source.Name, "PDF");
        var warnings = new List<string>();
        void Warn(int[] numbers, Func<string, string> word) =>
            warnings.AddRange(numbers.Length == 0 ? [] : [word(Document.NamePages(numbers))]);
        ReadScans(source, Numbers(page => page is { IsScan: true }), texts, warnings);
        Warn(Numbers(page => page is null), named =>
            $"The text of {named} is left out, since the file is damaged there."
        );
        Warn(Numbers(page => page is { HasPictures: true, IsScan: false }), named =>
            $"The pictures on {named} are left out."
        );
        Warn(Numbers(page => page is { HasHiddenText: true }), named =>
            $"Text that cannot be seen on {named} is left out."
        );
        Warn(Numbers(page => page is { IsFlawed: true }), named =>
            $"A font on {named} does not say what some of its characters are."
        );
        if (filled.Length > 0 && Numbers(page => page is { HasValues: true }).Length == 0)
        {
            texts[^1] = $"{texts[^1]}\n\n{filled}".TrimStart('\n');
            warnings.Add(XfaWarning);
        }

        Hyphens.Join(texts);
        return Document.OfPages(texts) with { Warnings = [.. warnings, .. omissions.Warnings] };
    }

    /// <summary>Whether a warning says only that pictures are not in the text.</summary>
    public static bool IsAboutPictures(string warning) => warning.Contains("he pictures on ", StringComparison.Ordinal);

    public static int CountPages(Source source)
    {
        using var file = new PdfFile(source.Bytes, source.Name);
        return Pdfium.FPDF_GetFormType(file.Handle) == DynamicXfa ? 0 : file.Pages;
    }

    private static void ReadScans(Source source, int[] scans, string[] texts, List<string> warnings)
    {
        if (scans.Length == 0)
        {
            return;
        }

        Scan scan = source.Scans.Read(source.Bytes, scans);
        if (scan.Fault is { } fault)
        {
            warnings.Add(
                texts.All(text => text.Length == 0)
                    ? throw new TextException($"{source.Name} is a scan, or has no text that can be copied. {fault}")
                    : $"Any text in the pictures on {Document.NamePages(scans)} is left out. {fault}"
            );
            return;
        }

        var read = new List<int>();
        foreach ((int number, ScannedPage page) in scans.Zip(scan.Pages))
        {
            if (page.TextBeyond(texts[number - 1]) is { } text)
            {
                texts[number - 1] = text;
                read.Add(number);
            }
        }

        int[] foreign =
        [
            .. scans.Zip(scan.Pages).Where(page => page.Second.HasUnknownScript).Select(page => page.First),
        ];
        int[] blank = [.. scans.Except(read).Except(foreign)];
        if (foreign.Length > 0 && texts.All(text => text.Length == 0))
        {
            throw new TextException($"{source.Name} is a scan with {ScannedPage.UnknownScript}");
        }

        warnings.AddRange(
            read.Count == 0 ? [] : [$"OCR read {Document.NamePages(read)}, and may have misread some characters."]
        );
        warnings.AddRange(
            foreign.Length == 0 ? [] : [$"On {Document.NamePages(foreign)} there is {ScannedPage.UnknownScript}"]
        );
        warnings.AddRange(
            blank.Length == 0
                ? []
                : [$"The pictures on {Document.NamePages(blank)} are left out. OCR finds no text in them."]
        );
    }
}
