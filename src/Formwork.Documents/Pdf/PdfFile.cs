using System.Runtime.InteropServices;
using Formwork.Text;
using static Formwork.Documents.Pdf.Pdfium;

namespace Formwork.Documents.Pdf;

/// <summary>A PDF that PDFium has open. No other thread can open one until it is disposed.</summary>
internal sealed unsafe class PdfFile : IDisposable
{
    /// <summary>More than PDFium's table of callbacks for a form takes. None is given.</summary>
    private const int CallbackBytes = 1024;

    private static readonly Lock Turn = new();

    private GCHandle _bytes;
    private int* _callbacks;

    /// <exception cref="TextException">It is encrypted or damaged, or has too many pages.</exception>
    public PdfFile(byte[] bytes, string name)
    {
        const int NeedsPassword = 4;
        const int UnknownCipher = 5;
        Form = new Lazy<nint>(() =>
        {
            _callbacks = (int*)NativeMemory.AllocZeroed(CallbackBytes);
            _callbacks[0] = 1;
            return FPDFDOC_InitFormFillEnvironment(Handle, _callbacks);
        });
        Turn.Enter();
        try
        {
            FPDF_InitLibrary();
            _bytes = GCHandle.Alloc(bytes, GCHandleType.Pinned);
            Handle = FPDF_LoadMemDocument(_bytes.AddrOfPinnedObject(), bytes.Length, 0);
            if (Handle == 0)
            {
                throw FPDF_GetLastError().Value is NeedsPassword or UnknownCipher
                    ? FileKinds.Encrypted(name)
                    : FileKinds.Damaged(name, "PDF");
            }

            // PDFium makes what it can of a file that is cut short, and what is missing would pass for blank.
            ReadOnlySpan<byte> whole = bytes.AsSpan().TrimEnd((byte)0);
            bool isCut =
                whole[Math.Max(0, whole.Length - 4096)..].IndexOf("%%EOF"u8) < 0
                && FPDF_DocumentHasValidCrossReferenceTable(Handle) == 0;
            Pages = FPDF_GetPageCount(Handle);
            Limits.CheckPages(isCut || Pages == 0 ? throw FileKinds.Damaged(name, "PDF") : Pages, name);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public nint Handle { get; }

    public int Pages { get; }

    /// <summary>The handle by which its form's fields are read.</summary>
    public Lazy<nint> Form { get; }

    public void Dispose()
    {
        if (Form.IsValueCreated)
        {
            FPDFDOC_ExitFormFillEnvironment(Form.Value);
            NativeMemory.Free(_callbacks);
        }

        if (Handle != 0)
        {
            FPDF_CloseDocument(Handle);
        }

        if (_bytes.IsAllocated)
        {
            _bytes.Free();
        }

        Turn.Exit();
    }
}
