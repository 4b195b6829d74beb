using Formwork.Extraction.Outputs;

namespace Formwork.Extraction.Reports;

/// <summary>
/// The place for an <see cref="HtmlReport"/>, which is checked before a long run and written after it.
/// </summary>
internal sealed class ReportFile
{
    private readonly string _path;

    private ReportFile(string path) => _path = path;

    /// <exception cref="ExtractionException">It is no page's name, or another file has it.</exception>
    public static ReportFile Claim(string path) =>
        Path.GetExtension(path).ToUpperInvariant() is not (".HTML" or ".HTM")
            ? throw new ExtractionException(
                $"A report is an HTML page, so give {Setting.Report} a name that ends in .html, not '{path}'."
            )
        : Directory.Exists(path) || (new FileInfo(path) is { Exists: true, Length: > 0 } && !HtmlReport.IsIn(path))
            ? throw new ExtractionException(
                $"{path} exists, and Formwork did not write it. It is left as it is. "
                    + $"Give another {Setting.Report}, or delete it."
            )
        : new ReportFile(path);

    /// <exception cref="ExtractionException">It cannot be written.</exception>
    public void Write(Ledger ledger, string title)
    {
        string page = HtmlReport.Write(ledger, title);
        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(_path))!);
            File.WriteAllText(_path, page);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new ExtractionException(
                $"Cannot write {_path}: {fault.Message.TrimEnd('.')}. "
                    + $"The rows are whole, so give another {Setting.Report}."
            );
        }
    }
}
