namespace Formwork.ModelStore;

/// <summary>A model cannot be found or downloaded. The message has the cause and a remedy.</summary>
internal sealed class ModelStoreException(string message, Exception? cause = null) : Exception(message, cause)
{
    /// <summary>Whether the same request may well succeed later.</summary>
    public bool IsTransient { get; init; }

    /// <summary>How long the hub asked to be left alone.</summary>
    public TimeSpan? RetryAfter { get; init; }
}
