namespace Formwork.Remote.Transport;

/// <summary>A reply that began well was cut, fell silent, or could not be read. Asking again may help.</summary>
internal sealed class BrokenReplyException(string message, Exception? cause = null) : Exception(message, cause);
