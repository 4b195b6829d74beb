namespace Formwork.Processes;

/// <summary>What one piece of work may cost a child process, before the process is killed.</summary>
/// <param name="Time">By the clock.</param>
/// <param name="MemoryBytes">Its resident memory, native and managed.</param>
internal sealed record ChildLimits(TimeSpan Time, long MemoryBytes)
{
    /// <summary>
    /// The processor time that it may use without sending a frame. Unlike the clock, this does not run out sooner on a
    /// busy machine.
    /// </summary>
    public TimeSpan SilentWork { get; init; } = TimeSpan.MaxValue;
}
