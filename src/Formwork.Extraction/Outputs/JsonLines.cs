using Formwork.Formats;

namespace Formwork.Extraction.Outputs;

/// <summary>A JSON object for each row.</summary>
internal sealed class JsonLines : ILineFormat
{
    public string Header => "";

    // Some readers of lines, such as Python's splitlines, also break at these three characters, which JSON leaves as
    // they are.
    public string Write(Row row) =>
        string.Concat(
                $"{{\"source\":{JsonText.Quote(row.Source)},\"id\":{row.Id}",
                Member("carried", row.Carried),
                Member("data", row.Data),
                Member("error", row.Error is null ? null : JsonText.Quote(row.Error)),
                Member("warnings", Ledger.WarningsJson(row)),
                Member("fields", row.Fields),
                "}\n"
            )
            .Replace("\u0085", @"\u0085", StringComparison.Ordinal)
            .Replace("\u2028", @"\u2028", StringComparison.Ordinal)
            .Replace("\u2029", @"\u2029", StringComparison.Ordinal);

    private static string Member(string name, string? json) => json is null ? "" : $",\"{name}\":{json}";
}
