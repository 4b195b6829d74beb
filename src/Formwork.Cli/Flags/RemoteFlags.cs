using System.CommandLine;
using Formwork.Cli.Terminal;
using Formwork.Remote;

namespace Formwork.Cli.Flags;

/// <summary>The options of a model that is given by its URL.</summary>
internal sealed class RemoteFlags
{
    private readonly Option<int?> attempts = Flag.Between(
        1,
        20,
        "--remote-attempts",
        "How often a remote model is asked for one answer, while it comes back invalid or cut. Default: 3."
    );
    private readonly Option<int?> timeout = Flag.Between(
        1,
        86_400,
        "--remote-timeout",
        "The seconds that a remote model may be silent. Default: 120."
    );

    public RemoteFlags(Command command)
    {
        command.AddAll(attempts, timeout);
    }

    public RemoteOptions Read(ParseResult line)
    {
        var remote = new RemoteOptions { Warn = Diagnostics.Warning };
        remote.Attempts = line.GetValue(attempts) ?? remote.Attempts;
        remote.Timeout = line.GetValue(timeout) is int seconds ? TimeSpan.FromSeconds(seconds) : remote.Timeout;
        return remote;
    }
}
