using System.Globalization;

namespace Formwork.Decoding;

/// <summary>What can be said of a request without a model.</summary>
internal static class RequestRules
{
    private const int MaxCandidates = 8;
    private const int MaxLogprobs = 20;
    private const int MaxPenalty = 2;
    private const int MaxStopSequences = 64;
    private const int MaxStopLength = 1024;

    /// <exception cref="RequestException">A value is out of range.</exception>
    public static void Check(GenerationRequest request)
    {
        if (request.Messages.Count == 0)
        {
            throw new RequestException(RequestField.Messages, "There is nothing to answer. Give at least one message.");
        }

        if (
            request.StopSequences.Count > MaxStopSequences
            || request.StopSequences.Any(stop => stop.Length is 0 or > MaxStopLength)
        )
        {
            throw new RequestException(
                RequestField.StopSequences,
                $"Give at most {MaxStopSequences} stop sequences, each of 1 to {MaxStopLength} characters."
            );
        }

        SamplingOptions sampling = request.Sampling;
        CheckRange(RequestField.MaxOutputTokens, "The token limit", request.MaxOutputTokens, 1);
        CheckRange(RequestField.CandidateCount, "The number of candidates", request.CandidateCount, 1, MaxCandidates);
        CheckRange(RequestField.Logprobs, "The number of log probabilities", request.Logprobs, 0, MaxLogprobs);
        CheckRange(
            RequestField.Temperature,
            "The temperature",
            sampling.Temperature,
            0,
            SamplingOptions.MaxTemperature
        );
        CheckRange(RequestField.TopK, "Top-k", sampling.TopK, 0);
        CheckRange(RequestField.TopP, "Top-p", sampling.TopP, 0, 1);
        CheckRange(
            RequestField.PresencePenalty,
            "The presence penalty",
            sampling.PresencePenalty,
            -MaxPenalty,
            MaxPenalty
        );
        CheckRange(
            RequestField.FrequencyPenalty,
            "The frequency penalty",
            sampling.FrequencyPenalty,
            -MaxPenalty,
            MaxPenalty
        );
    }

    public static IEnumerable<RequestWarning> FindOptionsWithoutEffect(GenerationRequest request)
    {
        if (request.StopSequences.Count > 0 && request.Format is not TextFormat)
        {
            yield return new(
                RequestField.StopSequences,
                "Stop sequences have no effect on a JSON or enum answer, which they could leave invalid."
            );
        }

        if (request.Sampling.Temperature != 0)
        {
            yield break;
        }

        if (request.Sampling.TopK > 1)
        {
            yield return new(RequestField.TopK, "Top-k has no effect at temperature 0.");
        }

        if (request.Sampling.TopP < 1)
        {
            yield return new(RequestField.TopP, "Top-p has no effect at temperature 0.");
        }

        if (request.CandidateCount > 1)
        {
            yield return new(
                RequestField.CandidateCount,
                "At temperature 0 a model gives every candidate the same answer."
            );
        }
    }

    private static void CheckRange(
        RequestField field,
        string name,
        double? value,
        double least,
        double most = double.PositiveInfinity
    )
    {
        // Written so that NaN is out of range.
        if (value is double given && !(given >= least && given <= most))
        {
            string range = double.IsFinite(most)
                ? FormattableString.Invariant($"from {least} to {most}")
                : FormattableString.Invariant($"at least {least}");
            throw new RequestException(
                field,
                string.Create(CultureInfo.InvariantCulture, $"{name} must be {range}, not {given}.")
            );
        }
    }
}
