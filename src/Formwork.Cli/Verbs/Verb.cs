using System.CommandLine;

namespace Formwork.Cli.Verbs;

/// <summary>One of the program's commands. To fail, throw a <see cref="CommandException"/>.</summary>
internal abstract class Verb(string name, string description) : Command(name, description)
{
    /// <summary>
    /// How long the verb may take to wind up after Ctrl-C or SIGTERM, before the program ends without it.
    /// </summary>
    public virtual TimeSpan GracePeriod => TimeSpan.FromSeconds(2);

    /// <param name="line">A command line that parsed without errors.</param>
    /// <param name="cancellation">Ctrl-C or SIGTERM.</param>
    public abstract Task<ExitCode> RunAsync(ParseResult line, CancellationToken cancellation);
}
