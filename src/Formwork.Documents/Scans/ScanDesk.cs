using System.Security.Cryptography;

namespace Formwork.Documents.Scans;

/// <summary>A picture, or some pages of a PDF counted from 1, for OCR to read.</summary>
internal sealed record ScanRequest(byte[] Bytes, int[] Pages)
{
    public string Key => $"{Convert.ToHexString(SHA256.HashData(Bytes))} {string.Join(' ', Pages)}";
}

/// <summary>
/// Where a parser asks for OCR. It never waits, since that would hold its process for minutes: a request is noted, and
/// the file is parsed again once the answers are there.
/// </summary>
/// <param name="missing">How to get OCR, where it is not installed.</param>
/// <param name="answers">By the keys of their requests.</param>
internal sealed class ScanDesk(string? missing, IReadOnlyDictionary<string, Scan> answers)
{
    /// <summary>If there are any, the parser's result is not the final one.</summary>
    public List<ScanRequest> Requests { get; } = [];

    public Scan Read(byte[] bytes, int[] pages)
    {
        var request = new ScanRequest(bytes, pages);
        if (missing is not null)
        {
            return new Scan("", missing);
        }

        if (answers.TryGetValue(request.Key, out Scan? scan))
        {
            return scan;
        }

        Requests.Add(request);
        return new Scan("", $"OCR reads at most {Limits.MaxScans} pictures and scans within one file.");
    }
}
