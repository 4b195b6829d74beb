namespace Formwork.Cli;

/// <summary>
/// Scripts rely on these numbers. Those above 128 are what a shell reports for a program that the signal killed.
/// </summary>
internal enum ExitCode
{
    Success = 0,

    /// <summary>The command line was right, but the work could not be done.</summary>
    Failure = 1,

    /// <summary>The command line was wrong.</summary>
    Usage = 2,

    /// <summary>Some records have a result, and others an error.</summary>
    Partial = 3,

    Interrupted = 130,
    OutputClosed = 141,
    Terminated = 143,
}
