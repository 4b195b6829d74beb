using System.Runtime.InteropServices;
using Formwork.Documents.Parsing;
using Formwork.Documents.Pdf;
using static Formwork.Documents.Pdf.Pdfium;

namespace Formwork.Documents.Media.Pictures;

/// <summary>Draws the pages of a PDF as a viewer shows them, with their notes and what is filled in.</summary>
internal static unsafe partial class PdfPictures
{
    private const string Library = "pdfium";

    /// <summary>About 290 dots an inch, beyond which a small page gains nothing.</summary>
    private const int MaxPixelsPerPoint = 4;

    /// <summary>FPDF_ANNOT and FPDF_REVERSE_BYTE_ORDER, which puts red first.</summary>
    private const int Flags = 0x01 | 0x10;

    private const int FourBytesWithAlpha = 4;

    public static List<PicturePart> Draw(Source source, MediaTarget target)
    {
        using var file = new PdfFile(source.Bytes, source.Name);
        (int first, int count) = target.Page == 0 ? (0, file.Pages) : (target.Page - 1, 1);
        MediaLimits.CheckPages(count, source.Name);
        MediaLimits.CheckBytes(3.0 * count * target.Area, source.Name);
        var pages = new List<PicturePart>();
        for (int index = first; index < first + count; index++)
        {
            source.Progress();
            pages.Add(
                Draw(file, index, target.Area)
                    ?? throw FileKinds.Damaged(source.Name, "PDF", $"Page {index + 1} cannot be drawn.")
            );
        }

        return pages;
    }

    private static PicturePart? Draw(PdfFile file, int index, int area)
    {
        nint form = file.Form.Value;
        nint page = FPDF_LoadPage(file.Handle, index);
        if (page == 0)
        {
            return null;
        }

        (int width, int height) = Scaling.Within(
            MaxPixelsPerPoint * FPDF_GetPageWidthF(page),
            MaxPixelsPerPoint * FPDF_GetPageHeightF(page),
            area
        );
        byte[] pixels = new byte[4 * width * height];
        pixels.AsSpan().Fill(255);
        fixed (byte* buffer = pixels)
        {
            nint bitmap = FPDFBitmap_CreateEx(width, height, FourBytesWithAlpha, buffer, 4 * width);
            FORM_OnAfterLoadPage(page, form);
            FPDF_RenderPageBitmap(bitmap, page, 0, 0, width, height, 0, Flags);
            FPDF_FFLDraw(form, bitmap, page, 0, 0, width, height, 0, Flags);
            FORM_OnBeforeClosePage(page, form);
            FPDFBitmap_Destroy(bitmap);
            FPDF_ClosePage(page);
            return bitmap == 0 ? null : Scaling.OnWhite(pixels, width, width, height);
        }
    }

    [LibraryImport(Library)]
    private static partial float FPDF_GetPageWidthF(nint page);

    [LibraryImport(Library)]
    private static partial float FPDF_GetPageHeightF(nint page);

    [LibraryImport(Library)]
    private static partial nint FPDFBitmap_CreateEx(int width, int height, int format, byte* buffer, int stride);

    [LibraryImport(Library)]
    private static partial void FPDFBitmap_Destroy(nint bitmap);

    [LibraryImport(Library)]
    private static partial void FPDF_RenderPageBitmap(
        nint bitmap,
        nint page,
        int left,
        int top,
        int width,
        int height,
        int turns,
        int flags
    );

    [LibraryImport(Library)]
    private static partial void FPDF_FFLDraw(
        nint form,
        nint bitmap,
        nint page,
        int left,
        int top,
        int width,
        int height,
        int turns,
        int flags
    );
}
