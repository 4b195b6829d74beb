namespace Formwork.Steps;

/// <summary>Takes the steps of one candidate, one after another.</summary>
internal sealed class CandidateSteps(
    IGenerator engine,
    SteppedResponse response,
    int candidate,
    CancellationToken cancellationToken
)
{
    /// <summary>A request that was accepted waits a minute for a place in a full queue, before it gives up.</summary>
    private const int MaxWaits = 1200;

    /// <summary>Keeps the seeds of all steps of all candidates apart, and small enough for a remote server.</summary>
    private const int SeedStride = 1009;

    private static readonly TimeSpan Wait = TimeSpan.FromMilliseconds(50);

    private int _taken;
    private bool _isAccepted;

    public CancellationToken Cancellation => cancellationToken;

    /// <summary>Passes on an event as this candidate's.</summary>
    public void Send(GenerationEvent item) =>
        response.Send(
            item switch
            {
                TextDelta text => text with { Candidate = candidate },
                ThoughtDelta thought => thought with { Candidate = candidate },
                ThoughtFinished thought => thought with { Candidate = candidate },
                FunctionCalled call => call with { Candidate = candidate },
                CodeWritten code => code with { Candidate = candidate },
                CodeRan code => code with { Candidate = candidate },
                FieldsExplained fields => fields with { Candidate = candidate },
                _ => item,
            }
        );

    /// <param name="request">The step.</param>
    /// <param name="onEvent">Gets what comes between the step's start and its end.</param>
    public async Task<Candidate> TakeAsync(GenerationRequest request, Action<GenerationEvent>? onEvent = null)
    {
        long? seed = unchecked(request.Sampling.Seed + candidate + (SeedStride * _taken++));
        request = request with
        {
            CandidateCount = 1,
            IsLaterStep = request.IsLaterStep || _taken > 1,
            Sampling = request.Sampling with { Seed = seed },
        };
        _isAccepted = false;
        for (int waits = 0; ; waits++)
        {
            try
            {
                return await ReadAsync(request, onEvent).ConfigureAwait(false);
            }
            catch (BusyException) when (response.HasStarted && !_isAccepted && waits < MaxWaits)
            {
                await Task.Delay(Wait, cancellationToken).ConfigureAwait(false);
            }
        }
    }

    /// <summary>
    /// Null if the step is refused, which after planning means that the steps before it have left it no room.
    /// </summary>
    public async Task<Candidate?> TryTakeAsync(GenerationRequest request, Action<GenerationEvent>? onEvent = null)
    {
        try
        {
            return await TakeAsync(request, onEvent).ConfigureAwait(false);
        }
        catch (RequestException) when (response.HasStarted && !_isAccepted)
        {
            return null;
        }
    }

    private async Task<Candidate> ReadAsync(GenerationRequest request, Action<GenerationEvent>? onEvent)
    {
        var step = new ResponseBuilder();
        await foreach (GenerationEvent item in engine.GenerateAsync(request, cancellationToken).ConfigureAwait(false))
        {
            step.Add(item);
            switch (item)
            {
                case GenerationStarted started:
                    _isAccepted = true;
                    response.Start(started.Warnings);
                    break;
                case GenerationFinished finished:
                    response.Note(finished.Usage);
                    break;
                case not CandidateFinished:
                    onEvent?.Invoke(item);
                    break;
            }
        }

        return step.CandidateAt(0);
    }
}
