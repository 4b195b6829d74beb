namespace Formwork;

/// <summary>A model is missing, broken or cannot run here. The message gives the cause and a remedy.</summary>
internal sealed class ModelException(string message, Exception? cause = null) : Exception(message, cause);
