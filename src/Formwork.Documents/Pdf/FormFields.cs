using static Formwork.Documents.Pdf.Pdfium;

namespace Formwork.Documents.Pdf;

/// <summary>What a field of a PDF's form shows.</summary>
internal static unsafe class FormFields
{
    private const int PasswordFlag = 1 << 13;
    private const int FormatAction = 13;

    private enum Kind
    {
        PushButton = 1,
        CheckBox = 2,
        RadioButton = 3,
        ComboBox = 4,
        ListBox = 5,
    }

    public static string Entry(nint note, string key) =>
        Utf16((buffer, length) => FPDFAnnot_GetStringValue(note, key, buffer, length));

    /// <summary>Null where only its appearance can tell, as for a signature or an amount with a format.</summary>
    public static string? Shown(nint form, nint widget, Box box)
    {
        // Fields that were merged from several files may share a name, and then PDFium gives the first one's value.
        string value = Entry(widget, "V") is [_, ..] own
            ? own
            : Utf16((buffer, length) => FPDFAnnot_GetFormFieldValue(form, widget, buffer, length));
        switch ((Kind)FPDFAnnot_GetFormFieldType(form, widget))
        {
            case Kind.PushButton:
                return "";
            case Kind.CheckBox:
                return IsOn(form, widget, box) ? "[x]" : "[ ]";
            case Kind.RadioButton:
                return IsOn(form, widget, box) ? "(x)" : "( )";
            case Kind.ComboBox or Kind.ListBox:
                string[] chosen =
                [
                    .. Enumerable
                        .Range(0, Math.Max(0, FPDFAnnot_GetOptionCount(form, widget)))
                        .Where(index => FPDFAnnot_IsOptionSelected(form, widget, index) != 0)
                        .Select(index =>
                            Utf16((buffer, length) => FPDFAnnot_GetOptionLabel(form, widget, index, buffer, length))
                        ),
                ];
                return chosen.Length > 0 ? string.Join(", ", chosen) : value;
            case var _
                when FPDFAnnot_GetFormFieldFlags(form, widget) is > 0 and int flags && (flags & PasswordFlag) != 0:
                return "";
            default:
                bool hasFormat =
                    FPDFAnnot_GetFormAdditionalActionJavaScript(form, widget, FormatAction, null, default).Value > 2;
                return value.Length == 0 || (hasFormat && DrawsText(widget)) ? null : value;
        }
    }

    public static bool DrawsText(nint note) => Parts(note).Any(part => FPDFPageObj_GetType(part) == 1);

    private static IEnumerable<nint> Parts(nint note) =>
        Enumerable
            .Range(0, FPDFAnnot_GetObjectCount(note))
            .SelectMany(index => Leaves(FPDFAnnot_GetObject(note, index)));

    private static IEnumerable<nint> Leaves(nint item) =>
        FPDFFormObj_CountObjects(item) is >= 0 and int count
            ? Enumerable.Range(0, count).SelectMany(index => Leaves(FPDFFormObj_GetObject(item, new((uint)index))))
            : [item];

    // The standard calls the empty state Off. Some programs call it No, which is also a name for a box that is ticked,
    // so what the state draws decides.
    private static bool IsOn(nint form, nint widget, Box box)
    {
        string state = Entry(widget, "AS");
        if (state is "" or "Off")
        {
            return state.Length == 0 && FPDFAnnot_IsChecked(form, widget) != 0;
        }

        bool IsMark(nint part)
        {
            FPDFPageObj_GetBounds(part, out float left, out float bottom, out float right, out float top);
            return FPDFPageObj_GetType(part) != 2
                || FPDFPath_CountSegments(part) is 2 or 3
                || new Box(left, bottom, right, top).Area < 0.6f * box.Area;
        }

        bool mayBeEmpty =
            state.ToUpperInvariant()
            is "NO"
                or "N"
                or "NON"
                or "NEIN"
                or "0"
                or "FALSE"
                or "OFF"
                or "NONE"
                or "UNCHECKED";
        return !mayBeEmpty || Parts(widget).Any(IsMark);
    }
}
