namespace Formwork.Server.Wire;

/// <summary>An error as a client gets it. The message gives the cause and a remedy.</summary>
/// <param name="code">The HTTP status.</param>
/// <param name="status">The name of a <c>google.rpc.Code</c>.</param>
/// <param name="message">Whole sentences.</param>
internal sealed class ApiException(int code, string status, string message) : Exception(message)
{
    public int Code => code;

    public string Status => status;

    /// <summary>The path of the field at fault, as the client spelled it.</summary>
    public string? Field { get; init; }

    /// <summary>A constant that programs can test for.</summary>
    public string? Reason { get; init; }

    /// <summary>The JSON Pointer of the fault within a schema.</summary>
    public string? SchemaPointer { get; init; }

    public TimeSpan? RetryAfter { get; init; }

    /// <summary>The same error in other words.</summary>
    public ApiException Saying(string words) =>
        new(Code, Status, words)
        {
            Field = Field,
            Reason = Reason,
            SchemaPointer = SchemaPointer,
            RetryAfter = RetryAfter,
        };

    public static ApiException Invalid(string message, string? field = null) =>
        new(400, "INVALID_ARGUMENT", Place(field, message)) { Field = field };

    /// <summary>A 400 and no 501, since SDKs retry a 5xx and no retry would help.</summary>
    public static ApiException Unsupported(string message, string? field = null) =>
        new(400, "INVALID_ARGUMENT", Place(field, message)) { Field = field, Reason = "UNSUPPORTED_FEATURE" };

    public static ApiException TooLarge(string what, long limit) =>
        new(
            413,
            "INVALID_ARGUMENT",
            $"{what} is over the limit of {ModelStore.ByteSize.Format(limit)}. "
                + $"Send less, or start the server with a higher {ServerSettings.MaxRequestMb}."
        );

    public static ApiException Precondition(string message) => new(400, "FAILED_PRECONDITION", message);

    public static ApiException Denied(string message) => new(403, "PERMISSION_DENIED", message);

    public static ApiException NotFound(string message) => new(404, "NOT_FOUND", message);

    public static ApiException Exhausted(string message, TimeSpan? retryAfter = null) =>
        new(429, "RESOURCE_EXHAUSTED", message) { RetryAfter = retryAfter };

    /// <summary>A client's text as an error quotes it, since that text can be of any length.</summary>
    public static string Quote(string text) => $"'{Shorten(text, 80)}'";

    public static string Shorten(string text, int length) =>
        text.Length <= length ? text : $"{text.AsSpan(0, char.IsLowSurrogate(text[length]) ? length - 1 : length)}...";

    private static string Place(string? field, string message) =>
        string.IsNullOrEmpty(field) ? message : $"{field}: {message}";
}
