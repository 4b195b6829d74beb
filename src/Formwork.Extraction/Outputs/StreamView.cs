namespace Formwork.Extraction.Outputs;

/// <summary>JSON Lines that are handed on as they come, as to stdout.</summary>
internal sealed class StreamView(Action<string> write) : IView
{
    private readonly JsonLines _format = new();

    public void Added(IEnumerable<Row> rows)
    {
        foreach (Row row in rows)
        {
            write(_format.Write(row));
        }
    }

    public void Dispose() { }
}
