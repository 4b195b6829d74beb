using Formwork.Decoding;
using Formwork.Overruling;
using Formwork.Sampling;
using Formwork.Scheduling;

namespace Formwork.Choosing;

/// <summary>
/// One answer's choice among whole options, from waiting for its baseline to the option that is taken.
/// </summary>
/// <param name="list">The options.</param>
/// <param name="bonus">What counts for each besides its probability, in nats.</param>
/// <param name="baseline">What the model makes of them without an input, if that is to be corrected for.</param>
/// <param name="plan">The request.</param>
internal sealed class Choice(OptionList list, float[] bonus, Baseline? baseline, AnswerPlan plan)
{
    /// <summary>
    /// In nats: where probabilities are reported, only options a thousand times less likely than the best are not read
    /// to their end.
    /// </summary>
    private const float ReportedMargin = 6.9f;

    /// <summary>
    /// In nats at temperature 1: an option that would be drawn a hundred times less often than the best is not drawn.
    /// </summary>
    private const float DrawnMargin = 4.6f;

    private readonly float _drawnMargin =
        DrawnMargin * (float)(plan.Request.Sampling.Temperature ?? SamplingOptions.DefaultTemperature);
    private OptionSearch? _search;

    public OptionList List => list;

    /// <summary>Null where it does not count what else the model would write.</summary>
    public OptionObjector? Objects { get; init; }

    /// <summary>Whether evidence against an option that the model is sure of lowers its confidence.</summary>
    public bool DoubtsCertainty { get; init; }

    /// <summary>What the model would have written that is no option.</summary>
    public Objection? Objection => Objection.Join(_search!.Objections);

    public IJob? Awaited => baseline is { IsFinished: false } ? baseline : null;

    /// <summary>Whether all is known that <see cref="Decide"/> needs.</summary>
    /// <exception cref="ModelException">The baseline could not be worked out.</exception>
    public bool IsReady()
    {
        if (_search is null && Awaited is null)
        {
            if (baseline?.Failure is { } failure)
            {
                throw new ModelException(failure.Message, failure);
            }

            bool reports = plan.Request.Explains || plan.Request.Logprobs is not null;
            _search = new OptionSearch(
                list.Trie,
                plan.Table.EndMask(list.IsBare),
                bonus,
                baseline?.Logprobs,
                Math.Max(_drawnMargin, reports ? ReportedMargin : 0)
            )
            {
                Objects = Objects,
            };
        }

        return _search?.IsDone == true;
    }

    public void Plan(List<Reading> readings, int spare) => _search?.Plan(readings, spare);

    public void Take(in Reading reading, LogitRows logits, Sampler sampler) => _search!.Take(reading, logits, sampler);

    /// <summary>The option that is taken, and the probability of each.</summary>
    public (int Option, double[] Probabilities) Decide(Sampler sampler, SamplingState sampling)
    {
        float[] scores = _search!.Scores();
        float best = scores.Max();
        double total = scores.Sum(score => Math.Exp(score - best));
        double[] probabilities = [.. scores.Select(score => Math.Exp(score - best) / total)];
        return (
            sampler.PickAmong(
                [.. scores.Select(score => score < best - _drawnMargin ? float.NegativeInfinity : score)],
                sampling
            ),
            probabilities
        );
    }

    /// <summary>How sure one can be of the option that was taken.</summary>
    public double FindConfidence(int option, double[] probabilities)
    {
        double[] weighed = [.. probabilities.Zip(bonus, (probability, nats) => probability * Math.Exp(nats))];
        return DoubtsCertainty && _search!.IsSure
            ? Math.Min(probabilities[option], weighed[option] / weighed.Sum())
            : probabilities[option];
    }

    /// <summary>
    /// The log probabilities of an option's tokens, each from those of the options that run through it.
    /// </summary>
    public IEnumerable<TokenChoice> Describe(int option, double[] probabilities, int topCount)
    {
        int[][] tails = list.Tails;
        int[] taken = tails[option];
        for (int depth = 0; depth < taken.Length; depth++)
        {
            int[] rivals =
            [
                .. Enumerable
                    .Range(0, tails.Length)
                    .Where(other => tails[other].AsSpan().StartsWith(taken.AsSpan(0, depth))),
            ];
            double total = rivals.Sum(other => probabilities[other]);
            TokenLogprob[] next =
            [
                .. rivals
                    .Where(other => tails[other].Length > depth && probabilities[other] > 0)
                    .GroupBy(other => tails[other][depth], other => probabilities[other])
                    .Select(group => new TokenLogprob(
                        group.Key,
                        plan.Table.Vocabulary[group.Key].ToArray(),
                        Math.Min(0, Math.Log(group.Sum() / total))
                    ))
                    .OrderByDescending(token => token.Logprob),
            ];
            yield return new TokenChoice(next.First(token => token.Id == taken[depth]), [.. next.Take(topCount)]);
        }
    }
}
