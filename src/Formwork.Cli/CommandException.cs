namespace Formwork.Cli;

/// <summary>Ends a command with one message, which gives the place, the cause and a remedy.</summary>
internal sealed class CommandException(string message, ExitCode code = ExitCode.Failure) : Exception(message)
{
    public ExitCode Code { get; } = code;

    public static CommandException Usage(string message) => new(message, ExitCode.Usage);
}
