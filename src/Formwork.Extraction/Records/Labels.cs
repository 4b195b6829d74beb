using System.Text.Json;
using Formwork.Documents.Tables;
using Formwork.Formats;

namespace Formwork.Extraction.Records;

/// <summary>The right answers that a row has beside its text.</summary>
internal static class Labels
{
    /// <summary>An object of those of the fields that the row has, as JSON, or null if it has none.</summary>
    public static string? Of(TableRow row, IReadOnlyList<string> fields) =>
        fields
            .Select(field => row.Find(field) is { } cell ? $"{JsonText.Quote(field)}:{cell.Json}" : null)
            .OfType<string>()
            .ToArray()
            is [_, ..] members
            ? $"{{{string.Join(',', members)}}}"
            : null;

    /// <summary>The JSON that a cell's text is, if it is.</summary>
    public static JsonElement? TryParse(string? text)
    {
        try
        {
            // Written out again, since half of a surrogate pair fails only when it is read.
            return text is null ? null : JsonText.Parse(JsonText.Write(JsonElement.Parse(text)));
        }
        catch (Exception fault) when (fault is JsonException or InvalidOperationException)
        {
            return null;
        }
    }
}
