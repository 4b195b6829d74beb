using Formwork.Extraction.Jobs;

namespace Formwork.Extraction.Answers;

/// <summary>One model at a job. Any number of threads may ask it at once, and take their turns in order.</summary>
/// <param name="generator">The model.</param>
/// <param name="job">What is asked.</param>
/// <param name="splitter">Divides long texts.</param>
/// <param name="inFlight">The most requests that the model is given at once.</param>
internal sealed class Asker(IGenerator generator, Job job, PartSplitter splitter, int inFlight) : IDisposable
{
    /// <summary>How often a request is offered to a model that says that it is busy.</summary>
    private const int MaxOffers = 20;

    private readonly SemaphoreSlim _requests = new(inFlight);

    public ModelInfo Model => generator.Model;

    public Job Job => job;

    public PartSplitter Splitter => splitter;

    public int InFlight => inFlight;

    /// <summary>Told of each warning about a request, which is likely to be the same for every record.</summary>
    public Action<RequestWarning> Warn { get; init; } = _ => { };

    /// <summary>Gives the answer, and what is said of the record's own media.</summary>
    public async Task<(Candidate Answer, string[] Warnings)> AskAsync(
        GenerationRequest request,
        CancellationToken cancellationToken
    )
    {
        await _requests.WaitAsync(cancellationToken).ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
        try
        {
            GenerationResponse response = await OfferAsync(request, cancellationToken).ConfigureAwait(false);
            ILookup<bool, RequestWarning> isOwn = response.Warnings.ToLookup(warning =>
                warning.Field == RequestField.Messages && request.Messages[^1].Media.Count > 0
            );

            // A part of the schema, and a limit that the job did not set, are nothing that the user could mend.
            foreach (RequestWarning warning in isOwn[false])
            {
                if (
                    (warning.Field != RequestField.Format || request.Format == job.Format)
                    && (warning.Field != RequestField.MaxOutputTokens || job.MaxOutputTokens is not null)
                )
                {
                    Warn(warning);
                }
            }

            return (response.Candidates[0], [.. isOwn[true].Select(warning => warning.Message)]);
        }
        finally
        {
            _requests.Release();
        }
    }

    public void Dispose() => _requests.Dispose();

    private async Task<GenerationResponse> OfferAsync(GenerationRequest request, CancellationToken cancellationToken)
    {
        for (int offers = 1; ; offers++)
        {
            try
            {
                return await GenerationResponse
                    .CollectAsync(generator.GenerateAsync(request, cancellationToken))
                    .ConfigureAwait(false);
            }
            catch (BusyException busy) when (offers < MaxOffers)
            {
                await Task.Delay(busy.RetryAfter, cancellationToken).ConfigureAwait(false);
            }
        }
    }
}
