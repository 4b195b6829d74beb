namespace Formwork;

/// <summary>
/// A model cannot be opened, or a request cannot be answered. The message gives the cause and a remedy.
/// </summary>
/// <remarks>
/// For a schema that is refused, the inner exception is a <see cref="Constraints.SchemaException"/>, which has the
/// place.
/// </remarks>
public sealed class FormworkException : Exception
{
    internal FormworkException(FormworkFailure failure, string message, Exception? cause = null)
        : base(message, cause) => Failure = failure;

    /// <summary>What failed.</summary>
    public FormworkFailure Failure { get; }
}

/// <summary>The kinds of <see cref="FormworkException"/>.</summary>
public enum FormworkFailure
{
    /// <summary>The prompt, the type, the schema or an option cannot be honoured. Asking again will not help.</summary>
    InvalidRequest,

    /// <summary>The model cannot be found or run, or its server does not give a valid answer.</summary>
    Model,

    /// <summary>Too many requests are waiting. Ask again later.</summary>
    Busy,

    /// <summary>A search source cannot be opened, or does not answer.</summary>
    Search,
}
