namespace Formwork.Documents;

/// <summary>What a file's bytes show it to be.</summary>
internal enum FileKind
{
    /// <summary>Anything that has no signature: plain text, HTML, email, CSV or JSON.</summary>
    Text,
    Pdf,
    Word,
    Workbook,

    /// <summary>Excel's format until 2003.</summary>
    OldWorkbook,
    Slides,
    Rtf,

    /// <summary>Its text or its presentation.</summary>
    OpenDocument,
    OpenSpreadsheet,
    Epub,
    Outlook,
    Mailbox,
    Zip,
    Image,
}
