namespace Formwork.Processes;

internal enum ChildFault
{
    NotStarted,
    Ended,
    Time,
    Memory,
}

/// <summary>A child process did not finish its work. The message is the first line of its stderr, if any.</summary>
internal sealed class ChildException(ChildFault fault, string message) : Exception(message)
{
    public ChildFault Fault { get; } = fault;
}
