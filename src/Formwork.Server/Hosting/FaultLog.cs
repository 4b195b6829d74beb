using Formwork.Server.Wire;
using Microsoft.Data.Sqlite;
using Microsoft.Extensions.Logging;

namespace Formwork.Server.Hosting;

/// <summary>Turns any fault into an error for the client, and logs those that are the operator's to mend.</summary>
internal static partial class FaultLog
{
    public const string Category = "Formwork";

    public static ApiException Explain(this ILogger log, Exception fault, ServerOptions options)
    {
        string message = options.Word(fault.Message);
        switch (fault)
        {
            case ApiException error:
                return error.Saying(message);
            case BadHttpRequestException malformed:
                return new ApiException(
                    malformed.StatusCode,
                    "INVALID_ARGUMENT",
                    $"The request cannot be read: {malformed.Message}"
                );
            case ModelException:
                LogFailure(log, "model", message);
                return new ApiException(500, "INTERNAL", message);
            case SearchException:
                LogFailure(log, "search", message);
                return new ApiException(503, "UNAVAILABLE", message);
            case SqliteException or IOException or UnauthorizedAccessException:
                LogFailure(log, "data folder", message);
                return new ApiException(
                    500,
                    "INTERNAL",
                    "The server cannot use its data folder, perhaps because the disk is full. Its log has the cause."
                );
            default:
                // The message is left out, as it may quote the request.
                LogUnexpected(log, fault.GetType().FullName, fault.StackTrace);
                return new ApiException(
                    500,
                    "INTERNAL",
                    $"Unexpected {fault.GetType().Name}. Please report it, with the lines in the server's log."
                );
        }
    }

    [LoggerMessage(EventId = 3, Level = LogLevel.Error, Message = "The {Part} failed: {Cause}")]
    private static partial void LogFailure(ILogger log, string part, string cause);

    [LoggerMessage(EventId = 4, Level = LogLevel.Error, Message = "Unexpected {Type} {Stack}")]
    private static partial void LogUnexpected(ILogger log, string? type, string? stack);
}
