namespace Formwork.Hosted;

/// <summary>
/// A tool that Formwork runs itself before the model answers, unlike a function, which the caller runs. Any number of
/// threads may call it at once.
/// </summary>
internal interface IHostedTool
{
    /// <summary>What a trace calls it.</summary>
    string Name { get; }

    /// <summary>Whether a request asks for it.</summary>
    /// <exception cref="RequestException">It is asked for in a way that cannot be honoured.</exception>
    bool IsWanted(GenerationRequest request);

    /// <summary>Uses the tool once, if the turn needs that, and adds what came of it to the turn.</summary>
    Task UseAsync(HostedTurn turn, CancellationToken cancellationToken);
}
