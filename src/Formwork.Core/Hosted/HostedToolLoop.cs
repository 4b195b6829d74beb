using System.Diagnostics;
using System.Runtime.CompilerServices;
using Formwork.Code;
using Formwork.Grounding;
using Formwork.Telemetry;

namespace Formwork.Hosted;

/// <summary>
/// Runs the hosted tools that a request asks for, one after another, and then has the model answer with
/// what they found. It goes outermost: it only adds to the prompt and reads the answer, so whatever the generator can
/// do combines with it, <see cref="CodeLoop"/> included. Counting tokens runs no tool.
/// </summary>
internal sealed class HostedToolLoop(IGenerator inner, IReadOnlyList<IHostedTool> tools) : DelegatingGenerator(inner)
{
    /// <inheritdoc/>
    /// <exception cref="SearchException">Every source failed. This too comes in place of the first event.</exception>
    public override async IAsyncEnumerable<GenerationEvent> GenerateAsync(
        GenerationRequest request,
        [EnumeratorCancellation] CancellationToken cancellationToken = default
    )
    {
        IHostedTool[] wanted = [.. tools.Where(tool => tool.IsWanted(request))];
        (request, RequestWarning? abridged) = await LongFiles
            .FitAsync(Inner, request, cancellationToken)
            .ConfigureAwait(false);
        IAsyncEnumerable<GenerationEvent> events =
            wanted.Length == 0 && abridged is null
                ? Inner.GenerateAsync(request, cancellationToken)
                : await RunAsync(wanted, request, abridged, cancellationToken).ConfigureAwait(false);
        await foreach (GenerationEvent item in events.ConfigureAwait(false))
        {
            yield return item;
        }
    }

    private async Task<IAsyncEnumerable<GenerationEvent>> RunAsync(
        IHostedTool[] wanted,
        GenerationRequest request,
        RequestWarning? abridged,
        CancellationToken cancellationToken
    )
    {
        // Counting checks the request and its schema, so no tool runs for one that is refused anyway.
        int bareTokens = await Inner.CountTokensAsync(request, cancellationToken).ConfigureAwait(false);
        var turn = new HostedTurn(request);
        turn.Warnings.AddRange(abridged is null ? [] : [abridged]);
        foreach (IHostedTool tool in bareTokens < Model.ContextSize ? wanted : [])
        {
            using Activity? span = Spans.StartTool(tool.Name);
            await tool.UseAsync(turn, cancellationToken).ConfigureAwait(false);
        }

        Briefing briefing = await new BriefingWriter(turn)
            .WriteAsync(Inner, bareTokens, cancellationToken)
            .ConfigureAwait(false);
        return Inner
            .GenerateAsync(briefing.Request, cancellationToken)
            .SelectMany(new GroundedAnswer(turn, briefing, briefing.Tokens - bareTokens).Read);
    }
}
