namespace Formwork;

/// <summary>A search source cannot be opened or does not answer. The message gives the cause and a remedy.</summary>
internal sealed class SearchException(string message, Exception? cause = null) : Exception(message, cause);
