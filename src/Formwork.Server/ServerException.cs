namespace Formwork.Server;

/// <summary>The server cannot start. The message gives the cause and a remedy.</summary>
internal sealed class ServerException(string message, Exception? cause = null) : Exception(message, cause);
