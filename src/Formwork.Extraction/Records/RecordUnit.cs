namespace Formwork.Extraction.Records;

/// <summary>What one record is.</summary>
internal enum RecordUnit
{
    /// <summary>A document, a table's row, a file in an archive or a message in a mailbox.</summary>
    Item,

    /// <summary>The same, except that a document has a record for each page or slide.</summary>
    Page,

    /// <summary>A whole file, even a workbook or an archive.</summary>
    File,
}
