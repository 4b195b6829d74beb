namespace Formwork.Extraction;

/// <summary>A job cannot start or go on. The message gives the cause and a remedy.</summary>
internal sealed class ExtractionException(string message) : Exception(message);
