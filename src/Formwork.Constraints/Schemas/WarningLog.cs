using Formwork.Constraints.Json;

namespace Formwork.Constraints.Schemas;

/// <summary>Collects warnings. Few callers read them, so their texts are written only on demand.</summary>
internal sealed class WarningLog
{
    private readonly List<(JsonItem Item, Func<JsonItem, string> Message)> _entries = [];

    public void Add(JsonItem item, Func<JsonItem, string> message) => _entries.Add((item, message));

    /// <summary>One warning for each place, in the order of the document.</summary>
    public IEnumerable<SchemaWarning> Write() =>
        _entries
            .DistinctBy(entry => entry.Item)
            .OrderBy(entry => entry.Item.Span.Start.Value)
            .Select(entry => new SchemaWarning(entry.Item.Pointer, entry.Message(entry.Item)));
}
