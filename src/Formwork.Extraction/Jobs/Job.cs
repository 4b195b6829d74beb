using System.Security.Cryptography;
using System.Text;
using Formwork.Extraction.Records;
using Formwork.Extraction.Topics;

namespace Formwork.Extraction.Jobs;

/// <summary>What is asked of each record. Rows may share an output only if all of it is the same.</summary>
internal sealed record Job(JsonFormat Format)
{
    public const string DefaultInstruction = "Extract the details from the text.";

    public string Instruction { get; init; } = DefaultInstruction;

    /// <summary>Worked examples, as pairs of turns.</summary>
    public IReadOnlyList<Message> Examples { get; init; } = [];

    /// <summary>The columns of a table that make a record's text.</summary>
    public IReadOnlyList<string> TextFields { get; init; } = [];

    /// <summary>The columns of a table that go with each row to the output.</summary>
    public IReadOnlyList<string> CarriedFields { get; init; } = [];

    public RecordUnit Unit { get; init; }

    /// <summary>Whether rows have each field's confidence and place.</summary>
    public bool Explains { get; init; }

    public SamplingOptions Sampling { get; init; } = new() { Temperature = 0 };

    public ThinkingOptions Thinking { get; init; } = ThinkingOptions.Off;

    public int? MaxOutputTokens { get; init; }

    /// <summary>Whether the model may run Python, which finds the record's text in a file.</summary>
    public bool RunsCode { get; init; }

    /// <summary>Whether every field is looked for in all of a text, and no passages are searched for.</summary>
    public bool ReadsAll { get; init; }

    /// <summary>
    /// Null where the schema must be asked as a whole: examples answer all of it, and code is to find the whole text.
    /// </summary>
    public Outline? FindOutline() => Examples.Count > 0 || RunsCode ? null : Outline.Of(Format);

    /// <summary>All that records share comes before the text, so that a model reads it once.</summary>
    public GenerationRequest Ask(string text, params IReadOnlyList<MediaPart> media) =>
        new()
        {
            SystemInstruction = Instruction,
            Messages =
            [
                .. Examples,
                new Message(
                    Role.User,
                    text.Length == 0 && media.Count > 0
                        ? media
                        : [.. media, new DocumentPart(text) { Name = "record.txt" }]
                ),
            ],
            Extracts = true,
            IsBulk = !RunsCode,
            RunsCode = RunsCode,
            Format = Format,
            Explains = Explains,
            Thinking = Thinking,
            MaxOutputTokens = MaxOutputTokens,

            // The seed follows from the text, so that a resumed or a sharded run draws as an undisturbed one does.
            // Where nothing is drawn there is none, since a seed costs an idle model its cache.
            Sampling = Sampling is { Temperature: 0, Seed: null }
                ? Sampling
                : Sampling with
                {
                    Seed = (Sampling.Seed ?? 0) ^ BitConverter.ToInt64(SHA256.HashData(Encoding.UTF8.GetBytes(text))),
                },
        };
}
