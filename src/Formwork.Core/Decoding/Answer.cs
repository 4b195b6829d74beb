using System.Threading.Channels;
using Formwork.Sampling;
using Formwork.Scheduling;

namespace Formwork.Decoding;

/// <summary>
/// One candidate as a job for the scheduler: it asks for logits, with a draft where it has one, and hands them to its
/// writer.
/// </summary>
internal sealed class Answer : IJob
{
    private readonly Transcript _written;
    private readonly Writer _writer;
    private readonly Drafter? _drafter;
    private Exception? _failure;

    public Answer(AnswerPlan plan, int candidate, ChannelWriter<GenerationEvent> events)
    {
        (Plan, Candidate) = (plan, candidate);
        _written = new Transcript(plan, candidate, events);
        var sampling = new SamplingState(plan.Request.Sampling, plan.SeedOf(candidate));
        _writer = plan.Format.Grammar is { } grammar
            ? new GrammarWriter(plan, grammar, _written, sampling)
            : new PlainWriter(plan, _written, sampling);
        _drafter = plan.Methods.HasFlag(Methods.Drafts) ? new Drafter(plan) : null;
    }

    public AnswerPlan Plan { get; }

    public int Candidate { get; }

    /// <summary>How many of the prompt's tokens the model already held when the answer was first let in.</summary>
    public int? CachedTokens { get; private set; }

    public ReadOnlySpan<int> Tokens => _written.WithPrompt;

    public int FirmLength => _written.FirmLength;

    public int MaxLength => Plan.Prompt.Length + Plan.MaxTokens;

    public string Scope => Plan.Request.CacheScope;

    public bool IsRepeatable => Plan.Request.Sampling.Seed is not null;

    public bool IsFinished => (_writer.Reason is not null && _writer.Unreviewed.IsEmpty) || _failure is not null;

    public IJob? Awaited => IsFinished ? null : _writer.Choice?.Awaited;

    public void NoteCached(int tokens) => CachedTokens ??= tokens;

    void IJob.Plan(List<Reading> readings, int spare)
    {
        if (_writer.Choice is { } choice)
        {
            choice.Plan(readings, spare);
        }
        else
        {
            ReadOnlyMemory<int> draft =
                _drafter is null || _writer.Reason is not null ? default
                : _writer.Expected is { IsEmpty: false } expected ? expected
                : _drafter.Guess(_written, _writer.Offered, spare);
            draft = draft[..Math.Min(draft.Length, MaxLength - Tokens.Length)];
            readings.Add(new Reading(draft, Rows: 1 + draft.Length));
        }

        if (readings.Count > 0)
        {
            readings[0] = readings[0] with { Earlier = _writer.Unreviewed };
        }
    }

    /// <summary>
    /// Each token is chosen from the model's own logits, as without a draft. A draft only decides how many rows are of
    /// use.
    /// </summary>
    public void Take(in Reading reading, LogitRows logits, Sampler sampler)
    {
        _writer.Review(reading, logits, sampler);
        if (_writer.Reason is not null)
        {
            return;
        }

        if (_writer.Choice is { } choice)
        {
            choice.Take(reading, logits, sampler);
            return;
        }

        (int start, int retractions) = (Tokens.Length, _written.Retractions);
        ReadOnlySpan<int> draft = reading.Tail.Span;
        bool isFromInput = !draft.IsEmpty && _writer.Expected.IsEmpty;
        do
        {
            _writer.Choose(logits[Tokens.Length - start], sampler);
        } while (
            _writer is { Reason: null, Choice: null, Unreviewed.IsEmpty: true }
            && _written.Retractions == retractions
            && draft.StartsWith(Tokens[start..])
        );

        if (isFromInput)
        {
            _drafter!.Note(wasTakenWhole: Tokens.Length > start && Tokens[start..].StartsWith(draft));
        }
    }

    public void Advance(Sampler sampler) => _writer.Advance(sampler);

    public void Fail(Exception failure) => _failure ??= IsFinished ? null : failure;

    /// <summary>Sends the last event of a finished answer, or its failure.</summary>
    public void Report()
    {
        try
        {
            if (_failure is null && _writer.Reason is FinishReason reason)
            {
                _written.Finish(
                    new CandidateFinished(Candidate, reason, _writer.Message, _written.Tokens.Length)
                    {
                        MetMarker = _writer is PlainWriter { MetMarker: true },
                        Overruled = _writer.Overruled,
                    }
                );
                return;
            }
        }
        catch (Exception failure)
        {
            _failure = failure;
        }

        _written.Abandon(_failure);
    }
}
