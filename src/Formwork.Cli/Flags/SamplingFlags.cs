using System.CommandLine;

namespace Formwork.Cli.Flags;

/// <summary>
/// The options that say how an answer's tokens are chosen, and where it ends. The generator checks their ranges.
/// </summary>
internal sealed class SamplingFlags
{
    private readonly Option<int?> maxTokens = Flag.Whole<int>(
        "--max-tokens",
        "The most tokens in the answer. JSON is closed validly at the limit. Default: 8192."
    );
    private readonly Option<string[]> stop = Flag.Repeatable("--stop", "TEXT", "A text that ends a plain-text answer.");
    private readonly Option<double?> temperature;
    private readonly Option<int?> topK = Flag.Whole<int>(
        "--top-k",
        "Keep this many of the likeliest tokens; 0 keeps all. "
            + $"Default: the model's, or {SamplingOptions.DefaultTopK}."
    );
    private readonly Option<double?> topP = Flag.Real(
        "--top-p",
        "Keep the likeliest tokens that together reach this probability. "
            + $"Default: the model's, or {SamplingOptions.DefaultTopP}."
    );
    private readonly Option<long?> seed;
    private readonly Option<double?> presencePenalty = Flag.Real(
        "--presence-penalty",
        "Discourage tokens that the answer already has, from -2 to 2. Default: 0."
    );
    private readonly Option<double?> frequencyPenalty = Flag.Real(
        "--frequency-penalty",
        "Discourage tokens by how often the answer has them, from -2 to 2. Default: 0."
    );
    private readonly Option<bool> noCorrection = Flag.Switch(
        "--no-bias-correction",
        "Choose among listed values by the model's own probabilities alone."
    );
    private readonly bool forRecords;

    /// <param name="command">The verb.</param>
    /// <param name="forRecords">
    /// Whether it extracts records, which are JSON and should come out the same in every run.
    /// </param>
    public SamplingFlags(Command command, bool forRecords = false)
    {
        this.forRecords = forRecords;
        temperature = Flag.Real(
            "--temperature",
            $"From 0, always the likeliest token, to {SamplingOptions.MaxTemperature}. Default: "
                + (forRecords ? "0." : $"the model's, or {SamplingOptions.DefaultTemperature}.")
        );
        seed = Flag.Whole<long>(
            "--seed",
            $"The same seed gives the same answer. Default: {(forRecords ? "0" : "a new one each time")}."
        );
        command.AddAll(forRecords ? [maxTokens] : [maxTokens, stop]);
        command.AddAll(temperature, topK, topP, seed, presencePenalty, frequencyPenalty, noCorrection);
    }

    public GenerationRequest Apply(ParseResult line, GenerationRequest request) =>
        request with
        {
            MaxOutputTokens = line.GetValue(maxTokens),
            StopSequences = (forRecords ? null : line.GetValue(stop)) ?? [],
            Sampling = new SamplingOptions
            {
                Temperature = line.GetValue(temperature) ?? (forRecords ? 0 : null),
                TopK = line.GetValue(topK),
                TopP = line.GetValue(topP),
                Seed = line.GetValue(seed),
                PresencePenalty = line.GetValue(presencePenalty),
                FrequencyPenalty = line.GetValue(frequencyPenalty),
                CorrectsBias = !line.GetValue(noCorrection),
            },
        };

    /// <summary>The flag that sets a field of a request, if it is one of these.</summary>
    public string? NameOf(RequestField field) =>
        field switch
        {
            RequestField.MaxOutputTokens => maxTokens.Name,
            RequestField.StopSequences => stop.Name,
            RequestField.Temperature => temperature.Name,
            RequestField.TopK => topK.Name,
            RequestField.TopP => topP.Name,
            RequestField.PresencePenalty => presencePenalty.Name,
            RequestField.FrequencyPenalty => frequencyPenalty.Name,
            _ => null,
        };
}
