namespace Formwork;

/// <summary>
/// A request cannot be honoured. The message gives the cause and a remedy, in words that suit any edge.
/// </summary>
internal sealed class RequestException(RequestField field, string message) : Exception(message)
{
    public RequestField Field { get; } = field;
}
