using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;

[assembly: DisableRuntimeMarshalling]

namespace Formwork.Documents.Pdf;

/// <summary>
/// The functions of PDFium, Chrome's PDF library, under their own names. It is built without scripts, and only one
/// thread may use it at a time.
/// </summary>
internal static unsafe partial class Pdfium
{
    private const string Library = "pdfium";

    /// <summary>Fills a buffer that is large enough, and gives the length in bytes with a closing zero.</summary>
    public delegate CULong TextGetter(byte* buffer, CULong length);

    public static string Utf16(TextGetter get) => Encoding.Unicode.GetString(Bytes(get)).TrimEnd('\0');

    public static string Utf8(TextGetter get) => Encoding.UTF8.GetString(Bytes(get)).TrimEnd('\0');

    public static byte[] Bytes(TextGetter get)
    {
        byte[] bytes = new byte[get(null, default).Value];
        fixed (byte* buffer = bytes)
        {
            get(buffer, new CULong((uint)bytes.Length));
        }

        return bytes;
    }

    [LibraryImport(Library)]
    public static partial void FPDF_InitLibrary();

    [LibraryImport(Library)]
    public static partial CULong FPDF_GetLastError();

    [LibraryImport(Library)]
    public static partial nint FPDF_LoadMemDocument(nint bytes, int length, nint password);

    [LibraryImport(Library)]
    public static partial void FPDF_CloseDocument(nint document);

    [LibraryImport(Library)]
    public static partial int FPDF_DocumentHasValidCrossReferenceTable(nint document);

    [LibraryImport(Library)]
    public static partial int FPDF_GetPageCount(nint document);

    [LibraryImport(Library)]
    public static partial int FPDF_GetFormType(nint document);

    [LibraryImport(Library)]
    public static partial int FPDF_GetXFAPacketCount(nint document);

    [LibraryImport(Library)]
    public static partial int FPDF_GetXFAPacketContent(
        nint document,
        int index,
        byte* buffer,
        CULong length,
        out CULong size
    );

    [LibraryImport(Library)]
    public static partial int FPDFDoc_GetAttachmentCount(nint document);

    [LibraryImport(Library)]
    public static partial nint FPDF_LoadPage(nint document, int index);

    [LibraryImport(Library)]
    public static partial void FPDF_ClosePage(nint page);

    [LibraryImport(Library)]
    public static partial void FPDF_GetPageBoundingBox(nint page, out Rectangle box);

    [LibraryImport(Library)]
    public static partial int FPDFPage_GetRotation(nint page);

    [LibraryImport(Library)]
    public static partial int FPDFPage_Flatten(nint page, int usage);

    [LibraryImport(Library)]
    public static partial int FPDFPage_CountObjects(nint page);

    [LibraryImport(Library)]
    [SuppressGCTransition]
    public static partial nint FPDFPage_GetObject(nint page, int index);

    [LibraryImport(Library)]
    public static partial int FPDFFormObj_CountObjects(nint item);

    [LibraryImport(Library)]
    public static partial nint FPDFFormObj_GetObject(nint item, CULong index);

    [LibraryImport(Library)]
    [SuppressGCTransition]
    public static partial int FPDFPageObj_GetType(nint item);

    [LibraryImport(Library)]
    [SuppressGCTransition]
    public static partial void FPDFPageObj_GetBounds(
        nint item,
        out float left,
        out float bottom,
        out float right,
        out float top
    );

    [LibraryImport(Library)]
    public static partial void FPDFPageObj_GetMatrix(nint item, out Matrix3x2 matrix);

    [LibraryImport(Library)]
    [SuppressGCTransition]
    public static partial int FPDFPageObj_GetFillColor(
        nint item,
        out uint red,
        out uint green,
        out uint blue,
        out uint alpha
    );

    [LibraryImport(Library)]
    public static partial int FPDFPageObj_GetStrokeColor(
        nint item,
        out uint red,
        out uint green,
        out uint blue,
        out uint alpha
    );

    [LibraryImport(Library)]
    public static partial int FPDFPageObj_GetStrokeWidth(nint item, out float width);

    [LibraryImport(Library)]
    public static partial int FPDFPageObj_HasTransparency(nint item);

    [LibraryImport(Library)]
    [SuppressGCTransition]
    public static partial nint FPDFPageObj_GetClipPath(nint item);

    [LibraryImport(Library)]
    public static partial int FPDFClipPath_CountPaths(nint clip);

    [LibraryImport(Library)]
    public static partial int FPDFClipPath_CountPathSegments(nint clip, int path);

    [LibraryImport(Library)]
    public static partial nint FPDFClipPath_GetPathSegment(nint clip, int path, int index);

    [LibraryImport(Library)]
    public static partial void FPDFPath_GetDrawMode(nint path, out int fillMode, out int isStroked);

    [LibraryImport(Library)]
    public static partial int FPDFPath_CountSegments(nint path);

    [LibraryImport(Library)]
    public static partial nint FPDFPath_GetPathSegment(nint path, int index);

    [LibraryImport(Library)]
    public static partial void FPDFPathSegment_GetPoint(nint segment, out float x, out float y);

    [LibraryImport(Library)]
    public static partial int FPDFPathSegment_GetType(nint segment);

    [LibraryImport(Library)]
    [SuppressGCTransition]
    public static partial int FPDFTextObj_GetTextRenderMode(nint item);

    [LibraryImport(Library)]
    [SuppressGCTransition]
    public static partial nint FPDFTextObj_GetFont(nint item);

    [LibraryImport(Library)]
    public static partial nuint FPDFFont_GetBaseFontName(nint font, byte* buffer, nuint length);

    [LibraryImport(Library)]
    public static partial int FPDFFont_GetGlyphWidth(nint font, uint code, float size, out float width);

    [LibraryImport(Library)]
    public static partial nint FPDFText_LoadPage(nint page);

    [LibraryImport(Library)]
    public static partial void FPDFText_ClosePage(nint text);

    [LibraryImport(Library)]
    public static partial int FPDFText_CountChars(nint text);

    [LibraryImport(Library)]
    [SuppressGCTransition]
    public static partial uint FPDFText_GetUnicode(nint text, int index);

    [LibraryImport(Library)]
    [SuppressGCTransition]
    public static partial int FPDFText_IsGenerated(nint text, int index);

    [LibraryImport(Library)]
    [SuppressGCTransition]
    public static partial int FPDFText_HasUnicodeMapError(nint text, int index);

    [LibraryImport(Library)]
    [SuppressGCTransition]
    public static partial nint FPDFText_GetTextObject(nint text, int index);

    [LibraryImport(Library)]
    [SuppressGCTransition]
    public static partial double FPDFText_GetFontSize(nint text, int index);

    [LibraryImport(Library)]
    [SuppressGCTransition]
    public static partial void FPDFText_GetMatrix(nint text, int index, out Matrix3x2 matrix);

    [LibraryImport(Library)]
    [SuppressGCTransition]
    public static partial void FPDFText_GetCharOrigin(nint text, int index, out double x, out double y);

    [LibraryImport(Library)]
    [SuppressGCTransition]
    public static partial void FPDFText_GetLooseCharBox(nint text, int index, out Rectangle box);

    [LibraryImport(Library)]
    public static partial nint FPDFDOC_InitFormFillEnvironment(nint document, int* callbacks);

    [LibraryImport(Library)]
    public static partial void FPDFDOC_ExitFormFillEnvironment(nint form);

    [LibraryImport(Library)]
    public static partial void FORM_OnAfterLoadPage(nint page, nint form);

    [LibraryImport(Library)]
    public static partial void FORM_OnBeforeClosePage(nint page, nint form);

    [LibraryImport(Library)]
    public static partial int FPDFPage_GetAnnotCount(nint page);

    [LibraryImport(Library)]
    public static partial nint FPDFPage_GetAnnot(nint page, int index);

    [LibraryImport(Library)]
    public static partial void FPDFPage_CloseAnnot(nint note);

    [LibraryImport(Library)]
    public static partial int FPDFAnnot_GetSubtype(nint note);

    [LibraryImport(Library)]
    public static partial int FPDFAnnot_GetFlags(nint note);

    [LibraryImport(Library)]
    public static partial void FPDFAnnot_SetFlags(nint note, int flags);

    [LibraryImport(Library)]
    public static partial void FPDFAnnot_GetRect(nint note, out Rectangle box);

    [LibraryImport(Library)]
    public static partial int FPDFAnnot_GetAttachmentPoints(nint note, nuint index, float* corners);

    [LibraryImport(Library)]
    public static partial int FPDFAnnot_GetObjectCount(nint note);

    [LibraryImport(Library)]
    public static partial nint FPDFAnnot_GetObject(nint note, int index);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial CULong FPDFAnnot_GetStringValue(nint note, string key, byte* buffer, CULong length);

    [LibraryImport(Library)]
    public static partial nint FPDFAnnot_GetLink(nint note);

    [LibraryImport(Library)]
    public static partial nint FPDFLink_GetAction(nint link);

    [LibraryImport(Library)]
    public static partial CULong FPDFAction_GetURIPath(nint document, nint action, byte* buffer, CULong length);

    [LibraryImport(Library)]
    public static partial int FPDFAnnot_GetFormFieldType(nint form, nint note);

    [LibraryImport(Library)]
    public static partial int FPDFAnnot_GetFormFieldFlags(nint form, nint note);

    [LibraryImport(Library)]
    public static partial CULong FPDFAnnot_GetFormFieldValue(nint form, nint note, byte* buffer, CULong length);

    [LibraryImport(Library)]
    public static partial CULong FPDFAnnot_GetFormAdditionalActionJavaScript(
        nint form,
        nint note,
        int action,
        byte* buffer,
        CULong length
    );

    [LibraryImport(Library)]
    public static partial int FPDFAnnot_IsChecked(nint form, nint note);

    [LibraryImport(Library)]
    public static partial int FPDFAnnot_GetOptionCount(nint form, nint note);

    [LibraryImport(Library)]
    public static partial int FPDFAnnot_IsOptionSelected(nint form, nint note, int index);

    [LibraryImport(Library)]
    public static partial CULong FPDFAnnot_GetOptionLabel(nint form, nint note, int index, byte* buffer, CULong length);

    [StructLayout(LayoutKind.Sequential)]
    public readonly record struct Rectangle(float Left, float Top, float Right, float Bottom)
    {
        public Box Box => Box.Around(new Vector2(Left, Top), new Vector2(Right, Bottom));
    }
}
