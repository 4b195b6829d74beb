namespace Formwork.Extraction.Outputs;

/// <summary>
/// How rows are written in a text file. To change one byte of it is a new version of the <see cref="Ledger"/>.
/// </summary>
internal interface ILineFormat
{
    string Header { get; }

    /// <summary>A row with its line ending.</summary>
    string Write(Row row);
}
