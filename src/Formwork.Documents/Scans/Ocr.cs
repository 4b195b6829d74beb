using System.Globalization;
using System.Text;
using Formwork.AddOns;
using Formwork.Processes;

namespace Formwork.Documents.Scans;

/// <summary>
/// Calls <c>formwork-ocr</c>, the add-on that reads scans. It is a program of its own because its native libraries are
/// larger than the rest of Formwork.
/// </summary>
internal static class Ocr
{
    private const long MaxMemoryBytes = 6_000_000_000;
    private const int MaxOutputBytes = 200_000_000;

    private static readonly TimeSpan MaxTimeForPage = TimeSpan.FromMinutes(5);

    /// <summary>The add-on uses every processor, and some hundreds of megabytes.</summary>
    private static readonly SemaphoreSlim Turn = new(1);

    /// <summary>How to get the add-on, or null if it is there.</summary>
    public static string? Missing => AddOn.Ocr.Find() is null ? AddOn.Ocr.Remedy : null;

    public static Scan Run(ScanRequest request, CancellationToken cancellationToken)
    {
        if (AddOn.Ocr.Find() is not { } program)
        {
            return new Scan("", AddOn.Ocr.Remedy);
        }

        string broken = $"{program} does not run, or is not the formwork-ocr of this version. {AddOn.Ocr.Remedy}";
        int pages = Math.Max(request.Pages.Length, PictureFile.CountPages(request.Bytes));
        Turn.Wait(cancellationToken);
        try
        {
            using var child = ChildProcess.Start(
                DotnetCommand.Of(program, request.Pages.Select(page => page.ToString(CultureInfo.InvariantCulture)))
            );
            var limits = new ChildLimits(MaxTimeForPage * pages, MaxMemoryBytes);
            var scan = new Scan(
                Encoding.UTF8.GetString(child.RunToEnd(request.Bytes, MaxOutputBytes, limits, cancellationToken)),
                null
            );
            return scan.Pages.Count >= Math.Max(request.Pages.Length, 1) ? scan : new Scan("", broken);
        }
        catch (ChildException fault)
        {
            return new Scan(
                "",
                fault.Fault switch
                {
                    ChildFault.NotStarted => broken,
                    ChildFault.Ended => $"OCR cannot read it: {fault.Message}",
                    _ => $"OCR takes over {MaxTimeForPage.TotalMinutes} minutes for a page, or over "
                        + $"{MaxMemoryBytes / 1_000_000_000} GB. Scan it at a lower resolution.",
                }
            );
        }
        finally
        {
            Turn.Release();
        }
    }
}
