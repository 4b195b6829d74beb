namespace Formwork;

/// <summary>How each token is chosen among those that the answer's format allows. Null takes the default.</summary>
internal sealed record SamplingOptions
{
    public const double DefaultTemperature = 0.7;
    public const double MaxTemperature = 2;
    public const int DefaultTopK = 40;
    public const double DefaultTopP = 0.95;

    /// <summary>From 0, which always takes the likeliest token, to 2.</summary>
    public double? Temperature { get; init; }

    /// <summary>Keeps only this many of the likeliest tokens; 0 keeps all.</summary>
    public int? TopK { get; init; }

    /// <summary>Keeps only the likeliest tokens that together reach this probability, from 0 to 1.</summary>
    public double? TopP { get; init; }

    /// <summary>
    /// Keeps only the tokens that are at least this share as likely as the likeliest. Only a model's file sets it.
    /// </summary>
    public double? MinP { get; init; }

    /// <summary>Alone on a model, the same seed gives the same answer. Null draws a new one.</summary>
    public long? Seed { get; init; }

    /// <summary>
    /// Whether a choice that must be made among listed options is corrected for what the model would say of an empty
    /// input.
    /// </summary>
    public bool CorrectsBias { get; init; } = true;

    /// <summary>Taken off the logit of each token that the answer already has, from -2 to 2.</summary>
    public double? PresencePenalty { get; init; }

    /// <summary>Taken off a token's logit once for each time that the answer has it, from -2 to 2.</summary>
    public double? FrequencyPenalty { get; init; }

    /// <summary>Fills in what is not set from what a model's makers advise.</summary>
    public SamplingOptions Or(SamplingOptions? advised) =>
        this with
        {
            Temperature = Temperature ?? advised?.Temperature,
            TopK = TopK ?? advised?.TopK,
            TopP = TopP ?? advised?.TopP,
            MinP = MinP ?? advised?.MinP,
        };
}
