using System.Text.Json;
using Formwork.Documents.Pages;
using Formwork.Formats;

namespace Formwork.Documents.Scans;

/// <summary>What OCR made of a picture, or of some pages of a PDF.</summary>
/// <param name="Output">What the add-on printed.</param>
/// <param name="Fault">Why there is nothing, with the remedy.</param>
internal sealed record Scan(string Output, string? Fault)
{
    /// <summary>Of the lines that the add-on prints.</summary>
    private const int Version = 1;

    /// <summary>None if the output is not that of this version.</summary>
    public IReadOnlyList<ScannedPage> Pages => field ??= Parse();

    private ScannedPage[] Parse()
    {
        try
        {
            JsonElement[] pages =
            [
                .. Output.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => JsonText.Parse(line)),
            ];
            return pages.All(page => page.Member("version").GetInt32() == Version) ? [.. pages.Select(ToPage)] : [];
        }
        catch (Exception fault) when (fault is JsonException or InvalidOperationException)
        {
            return [];
        }
    }

    private static ScannedPage ToPage(JsonElement page) =>
        new(
            [
                .. page.Member("lines")
                    .Items()
                    .Select(line => new Word(
                        line.Member("text").GetString()!,
                        line.Member("left").GetDouble(),
                        line.Member("right").GetDouble(),
                        line.Member("baseline").GetDouble(),
                        line.Member("size").GetDouble(),
                        Order: null
                    )),
            ],
            HasUnknownScript: page.Member("unknownScript").ValueKind == JsonValueKind.True
        );
}
