using Formwork.Extraction.Outputs;
using Formwork.Extraction.Reports;

namespace Formwork.Extraction.Running;

/// <summary>Tells the files that extraction writes, which are no inputs when they are met in a folder.</summary>
internal static class OwnFiles
{
    public static bool Has(string path)
    {
        try
        {
            return OutputFile.IsPartOfAny(path)
                || (path.Contains(".htm", StringComparison.OrdinalIgnoreCase) && HtmlReport.IsIn(path));
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            // As an input it gets an error row that says why.
            return false;
        }
    }
}
