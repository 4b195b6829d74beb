namespace Formwork.Documents;

/// <summary>What a file's bytes show it to be.</summary>
internal enum FileKind
{
    /// <summary>Anything that has no signature: plain text, HTML, email, CSV or JSON.</summary>
    Text,
    Pdf,
    Word,
    Workbook,
    Image,
}
