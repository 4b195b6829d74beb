using Formwork.Steps;

namespace Formwork.Code;

/// <summary>
/// The hosted tool that runs a model's Python. Unlike a search, code is each candidate's own and may take several
/// rounds, so this stands inside <see cref="Hosted.HostedToolLoop"/>, where the model has the findings in its prompt.
/// It also shows a model the code of earlier turns, whether or not it may run more.
/// </summary>
internal sealed class CodeLoop(IGenerator inner, Sandbox sandbox) : SteppedGenerator(inner)
{
    protected override bool IsNeeded(GenerationRequest request) =>
        request.RunsCode
        || request.Messages.Any(message => message.Parts.Any(part => part is CodePart or CodeResultPart));

    protected override GenerationRequest Present(GenerationRequest request) => new CodeConversation(request).First;

    protected override async Task<Course> PlanAsync(GenerationRequest request, CancellationToken cancellationToken)
    {
        var conversation = new CodeConversation(request);
        Assessment first = await Inner.AssessAsync(conversation.First, cancellationToken).ConfigureAwait(false);
        if (request.RunsCode)
        {
            sandbox.Prepare(request.CacheScope);

            // What is said of a call that must come first does not hold for the answer after it.
            if (request.Calling.Mode is CallingMode.Any or CallingMode.None)
            {
                GenerationRequest answer = conversation.After([], mayRun: false, outputLength: 0);
                first = first with
                {
                    Warnings = (await Inner.AssessAsync(answer, cancellationToken).ConfigureAwait(false)).Warnings,
                };
            }
        }

        return new Course(first, async steps =>
        {
            using var session = new CodeSession(sandbox, request.CacheScope, conversation.Files);
            return await new CodeTurn(Inner, conversation, first, steps, session)
                .WriteAsync(request.RunsCode)
                .ConfigureAwait(false);
        });
    }
}
