using System.Collections.Frozen;

namespace Formwork.Documents;

/// <summary>The names by which the formats go. They only choose which files are tried: the bytes decide.</summary>
internal static class DocumentTypes
{
    /// <summary>The formats, for a message.</summary>
    public const string Names = "text, HTML, PDF, DOCX, XLSX, PPTX, OpenDocument, RTF, EPUB, email and ZIP";

    /// <summary>
    /// The extensions of the files that a folder's walk should take for documents, in any letter case.
    /// </summary>
    public static IReadOnlySet<string> Extensions { get; } =
        Set(".txt .text .md .markdown .html .htm .xhtml .pdf .docx .pptx .odt .odp .rtf .epub .eml .msg .mbox");

    /// <summary>The MIME types of those that are not text, in any letter case.</summary>
    public static IReadOnlySet<string> MediaTypes { get; } =
        Set(
            "application/pdf application/rtf application/x-rtf application/epub+zip "
                + "application/vnd.openxmlformats-officedocument.wordprocessingml.document "
                + "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet "
                + "application/vnd.openxmlformats-officedocument.presentationml.presentation "
                + "application/vnd.oasis.opendocument.text application/vnd.oasis.opendocument.spreadsheet "
                + "application/vnd.oasis.opendocument.presentation "
                + "message/rfc822 application/vnd.ms-outlook application/mbox "
                + "application/zip application/x-zip-compressed image/tiff"
        );

    private static FrozenSet<string> Set(string names) =>
        names.Split(' ').ToFrozenSet(StringComparer.OrdinalIgnoreCase);
}
