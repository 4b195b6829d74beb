namespace Formwork.Text;

/// <summary>Some bytes cannot be read as text. The message gives the place, the cause and a remedy.</summary>
internal sealed class TextException(string message) : Exception(message);
