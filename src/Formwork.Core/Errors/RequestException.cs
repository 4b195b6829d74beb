namespace Formwork;

/// <summary>
/// A request cannot be honoured. The message gives the cause and a remedy, in words that suit any edge.
/// </summary>
internal sealed class RequestException(RequestField field, string message) : Exception(message)
{
    public RequestField Field { get; } = field;

    /// <summary>Whether the request is sound, and asks for what this model cannot do.</summary>
    public bool IsUnsupported { get; init; }
}
