using System.CommandLine;
using System.Diagnostics;
using Formwork.Cli.Flags;
using Formwork.Cli.Input;
using Formwork.Cli.Schemas;
using Formwork.Cli.Terminal;
using Formwork.Grounding;

namespace Formwork.Cli.Verbs;

internal sealed class GenerateVerb : Verb
{
    private readonly Argument<string?> prompt = new("PROMPT")
    {
        Description = "What to ask. Files, or else text that is piped in, are added to it.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private readonly Option<string[]> files = Flag.Repeatable(
        "--file",
        "PATH",
        "A document, a picture, a sound or a film to add to the prompt, or - for a document on stdin.",
        "-f"
    );
    private readonly Option<string?> system = Flag.Text("--system", "TEXT", "The system instruction.");
    private readonly Option<bool> explain = Flag.Switch(
        "--explain",
        "Report each field's confidence, its likeliest options and where it was quoted from, on stderr."
    );
    private readonly Option<bool> stats = Flag.Switch("--stats", "Report token counts and times on stderr.");
    private readonly Option<bool> showPrompt = Flag.Switch(
        "--show-prompt",
        "Print the prompt that a local model would read, and stop."
    );
    private readonly AnswerFlags answerFlags;
    private readonly EncodingFlag encoding;
    private readonly SamplingFlags samplingFlags;
    private readonly ThinkingFlags thinkingFlags;
    private readonly ModelFlags modelFlags;
    private readonly LookupFlags lookupFlags;
    private readonly CodeFlag codeFlag;

    public GenerateVerb()
        : base("generate", "Stream one answer: JSON that fits a schema, any JSON, one of some choices, or plain text.")
    {
        Add(prompt);
        answerFlags = new AnswerFlags(this);
        Add(files);
        Add(system);
        encoding = new EncodingFlag(this);
        thinkingFlags = new ThinkingFlags(this);
        lookupFlags = new LookupFlags(this);
        codeFlag = CodeFlag.ToRun(this);
        modelFlags = new ModelFlags(this);
        samplingFlags = new SamplingFlags(this);
        this.AddAll(explain, stats, showPrompt);
    }

    public override async Task<ExitCode> RunAsync(ParseResult line, CancellationToken cancellation)
    {
        long start = Stopwatch.GetTimestamp();

        // The inputs come first: a fault in them should not wait for a model to download or load.
        var source = new TextSource(encoding.Read(line));
        (AnswerFormat format, CompiledSchema? schema) = await answerFlags.ReadAsync(line, source, cancellation);
        MessagePart[] parts = await PromptReader.ReadAsync(
            line.GetValue(prompt),
            line.GetValue(files) ?? [],
            source,
            cancellation
        );
        GenerationRequest request = samplingFlags.Apply(
            line,
            new GenerationRequest
            {
                SystemInstruction = line.GetValue(system),
                Messages = [new Message(Role.User, parts)],
                IsStreamed = !Console.IsOutputRedirected,
                Format = format,
                Explains =
                    line.GetValue(explain)
                    && (
                        format is not TextFormat
                            ? true
                            : throw CommandException.Usage(
                                "--explain needs an answer with fields. Add --schema, --json or --enum."
                            )
                    ),
                Thinking = thinkingFlags.Read(line),
                RunsCode = codeFlag.Read(line),
            }
        );

        request = lookupFlags.Apply(line, request);
        using GroundingSources sources = lookupFlags.Open(line);
        await using IGenerator generator = sources.Wrap(
            await modelFlags.OpenAsync(line, cancellation),
            modelFlags.Pdf.Read(line)
        );
        if (generator.Model.Pdf == PdfView.Text)
        {
            int count = line.GetValue(files)?.Length ?? 0;
            request = request with
            {
                Messages = [PromptReader.WithoutPages(request.Messages[0], count, source, cancellation)],
            };
        }

        try
        {
            if (line.GetValue(showPrompt))
            {
                Output.Write(await ShowPromptAsync(generator, request, cancellation));
                return ExitCode.Success;
            }

            await PrintAsync(
                CitationDisplay.ShowAsync(generator.GenerateAsync(request, cancellation), request, cancellation),
                schema,
                line.GetValue(stats) ? start : null
            );
            return ExitCode.Success;
        }
        catch (RequestException error) when (samplingFlags.NameOf(error.Field) is { } flag)
        {
            throw CommandException.Usage($"{flag}: {error.Message}");
        }
    }

    private static async Task<string> ShowPromptAsync(
        IGenerator generator,
        GenerationRequest request,
        CancellationToken cancellation
    )
    {
        if (request.Search is not null || request.ReadsUrls)
        {
            Diagnostics.Note("Nothing is looked up, so the prompt lacks what would be found.");
        }

        return
            generator.Model.Layout is not null
            && (await generator.AssessAsync(request, cancellation)).ShowPromptAsync is { } showAsync
            ? await showAsync()
            : throw CommandException.Usage(
                $"--show-prompt needs a GGUF model: Formwork makes no prompt for {generator.Model.Name}."
            );
    }

    private static string Indent(string text) => $"  {text.TrimEnd().ReplaceLineEndings("\n  ")}\n";

    private static async Task PrintAsync(
        IAsyncEnumerable<GenerationEvent> events,
        CompiledSchema? schema,
        long? timedFrom
    )
    {
        TimeSpan Elapsed() => Stopwatch.GetElapsedTime(timedFrom ?? 0);
        TimeSpan? firstToken = null;
        IReadOnlyList<FieldNote> fields = [];
        await foreach (GenerationEvent item in events)
        {
            switch (item)
            {
                case GenerationStarted started:
                    foreach (RequestWarning warning in started.Warnings)
                    {
                        Diagnostics.Warning(schema?.Locate(warning) ?? warning.Message);
                    }

                    break;
                case ThoughtDelta thought:
                    firstToken ??= Elapsed();
                    Diagnostics.Stream(thought.Text);
                    break;
                case ThoughtFinished:
                    Diagnostics.Note("");
                    break;
                case CodeWritten written:
                    Diagnostics.Stream($"Running:\n{Indent(written.Code.Code)}");
                    break;
                case CodeRan { Result: var result }:
                    Diagnostics.Stream(result.Outcome == CodeOutcome.Ok ? "It printed:\n" : "It failed:\n");
                    Diagnostics.Stream(Indent(result.Output));
                    break;
                case TextDelta delta:
                    firstToken ??= Elapsed();
                    Output.Write(delta.Text);
                    break;
                case FieldsExplained explained:
                    fields = explained.Fields;
                    break;
                case CandidateFinished finished:
                    Output.EndLine();
                    FieldDisplay.Show(fields, finished.Overruled);
                    if (finished.Message is not null || finished.Reason == FinishReason.MaxTokens)
                    {
                        Diagnostics.Warning(finished.Message ?? "The answer was cut at the token limit.");
                    }

                    break;
                case GenerationFinished { Usage: var usage } when timedFrom is not null:
                    Diagnostics.Note(
                        $"{usage.PromptTokens} tokens in, "
                            + $"{(usage.ThoughtTokens > 0 ? $"{usage.ThoughtTokens} of thought, " : "")}{usage.OutputTokens} "
                            + "out; "
                            + $"the first after {(firstToken ?? Elapsed()).TotalSeconds:0.00} s, the last after "
                            + $"{Elapsed().TotalSeconds:0.00} s."
                    );
                    break;
            }
        }
    }
}
