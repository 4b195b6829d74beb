namespace Formwork;

/// <summary>A model takes no more requests for now: its queue is full, or it is shutting down.</summary>
internal sealed class BusyException(string message, TimeSpan retryAfter) : Exception(message)
{
    /// <summary>A fair time to wait before asking again.</summary>
    public TimeSpan RetryAfter { get; } = retryAfter;
}
