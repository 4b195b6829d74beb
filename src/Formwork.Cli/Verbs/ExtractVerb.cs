using System.CommandLine;
using Formwork.Cli.Flags;
using Formwork.Cli.Schemas;
using Formwork.Cli.Terminal;
using Formwork.Documents.Inputs;
using Formwork.Documents.Tables;
using Formwork.Extraction.Answers;
using Formwork.Extraction.Jobs;
using Formwork.Extraction.Outputs;
using Formwork.Extraction.Reading;
using Formwork.Extraction.Records;
using Formwork.Extraction.Reports;
using Formwork.Extraction.Running;

namespace Formwork.Cli.Verbs;

internal sealed class ExtractVerb : Verb
{
    /// <summary>A run bounds its own requests, so the model's queue need not.</summary>
    private const int QueueLimit = 1_000_000;

    private readonly Option<bool> explain = Flag.Switch(
        "--explain",
        "Add each field's confidence, and its page and offsets where the text has it."
    );
    private readonly Option<string?> report = Flag.Text(
        "--report",
        "FILE",
        "Write an HTML page that shows each text with its values, the least confident first. Implies --explain."
    );
    private readonly Option<string[]> expected = RightAnswers.CreateOption();
    private readonly Option<string?> shard = Flag.Text(
        "--shard",
        "K/N",
        "Do only the Kth of N shares of the records. 'formwork merge' joins the outputs."
    );
    private readonly Option<int?> parallel = Flag.Between(
        1,
        256,
        "--parallel",
        "The most answers that the model, or each of its servers, writes at once. Default: 8."
    );
    private readonly Option<bool> readAll = Flag.Switch(
        "--read-all",
        "Read all of each text for every field, in place of searching it for their passages."
    );
    private readonly EscalationFlags escalationFlags;
    private readonly RecordFlags recordFlags;
    private readonly JobFlags jobFlags;
    private readonly OutputFlag outputFlag;
    private readonly ModelFlags modelFlags;
    private readonly SamplingFlags samplingFlags;
    private readonly ThinkingFlags thinkingFlags;
    private readonly CodeFlag codeFlag;
    private readonly EmbeddingFlag embeddingFlag;

    public ExtractVerb()
        : base("extract", "Turn documents or a table's rows into a file of rows or a database. Run it again to resume.")
    {
        jobFlags = new JobFlags(this);
        recordFlags = new RecordFlags(this);
        outputFlag = new OutputFlag(this);
        this.AddAll(readAll, explain, report, expected, shard, parallel);
        modelFlags = new ModelFlags(this);
        escalationFlags = new EscalationFlags(this);
        samplingFlags = new SamplingFlags(this, forRecords: true);
        thinkingFlags = new ThinkingFlags(this, showsThought: false);
        codeFlag = CodeFlag.ToRun(this);
        embeddingFlag = new EmbeddingFlag(this, "which is passed over, since this command searches nothing");
    }

    public override TimeSpan GracePeriod => TimeSpan.FromSeconds(5);

    public override async Task<ExitCode> RunAsync(ParseResult line, CancellationToken cancellation)
    {
        // The inputs come first: a fault in them should not wait for a model to download or load.
        OutputFile? output = outputFlag.Read(line);
        ReportFile? page = line.GetValue(report) is { } path ? ReportFile.Claim(path) : null;
        Shard share = Shard.Parse(line.GetValue(shard) ?? Shard.Whole.ToString())
            ?? throw CommandException.Usage(
                $"{shard.Name} takes K/N with K from 1 to N, such as 2/4, not '{line.GetValue(shard)}'."
            );
        TableOptions options = recordFlags.Options(line);
        var rightAnswers = new RightAnswers(line.GetValue(expected) ?? [], FindFiles(line, output, options.Note));
        (Job job, CompiledSchema schema) = await ReadJobAsync(line, options, cancellation);
        (string Model, double Below)? second = escalationFlags.Read(line);
        if (embeddingFlag.Opener(line) is not null)
        {
            Diagnostics.Note($"{embeddingFlag.Option.Name} has no effect on an extraction.");
        }

        return await OutputFlag.UseAsync(output, async store =>
        {
            ModelOptions modelOptions = modelFlags.Options(line);
            modelOptions = modelOptions with
            {
                Parallel = line.GetValue(parallel) ?? modelOptions.Parallel,
                QueueLimit = QueueLimit,
            };
            await using var models = new ExtractionModels(modelFlags, line)
            {
                Warn = warning => recordFlags.WarnOnce(schema.Locate(warning)),
            };
            Asker asker = await NameFlagsAsync(
                models.OpenAsync(
                    modelFlags.Name(line),
                    modelOptions,
                    job with
                    {
                        Explains = job.Explains || second is not null,
                    },
                    cancellation
                )
            );
            string identity = ModelIdentity.Of(asker.Model, modelFlags.OpenedFile);
            Escalation? escalation = second is var (name, below)
                ? new Escalation(
                    await NameFlagsAsync(models.OpenSecondAsync(name, modelOptions, job, cancellation)),
                    below
                )
                : null;
            PdfView view = modelFlags.Pdf.Read(line);
            store.Begin(
                JobStamp
                    .Of(job, identity, share)
                    .With("--escalate", escalation?.Identity ?? "")
                    .With("--pdf", view == PdfView.Auto ? "" : view.ToString().ToLowerInvariant())
                    .With("--projector", Path.GetFileName(modelOptions.Projector) ?? "")
                    .With("--chat-template", modelOptions.ChatTemplate ?? "")
            );

            var display = new RunDisplay(rowsGoToStdout: output is null);
            var run = new Run(store, display);
            run.List(
                rightAnswers.Inputs,
                new RecordSource(
                    options,
                    rightAnswers.Columns,
                    share,
                    output is null ? Environment.CurrentDirectory : output.Home
                )
                {
                    Unit = job.Unit,
                    CarriedFields = job.CarriedFields,
                },
                cancellation
            );
            rightAnswers.Check(run.Agenda);
            if (run.Agenda.FindUncarried(job.CarriedFields) is { } missing)
            {
                throw CommandException.Usage($"--carry: No row has '{missing}'. Name a column of a table.");
            }

            // Only a request with the whole schema warns of its faults, and a job may make none.
            foreach (RequestWarning warning in Formats.AnyModel.Compile(job.Format).RequestWarnings)
            {
                asker.Warn(warning);
            }

            using var extractor = new Extractor(asker, options.File)
            {
                Explains = job.Explains,
                Escalation = escalation,
                Word = Flag.Word,
            };
            await NameFlagsAsync(run.WorkAsync(extractor, asker.InFlight, cancellation));

            display.Summarise(output?.Path);
            EscalationFlags.Summarise(escalation);
            rightAnswers.ShowScore(run.Agenda);
            page?.Write(store.Ledger, output is null ? "Formwork report" : Path.GetFileName(output.Path));
            return display.Errors == 0 ? ExitCode.Success
                : display.Successes == 0 ? ExitCode.Failure
                : ExitCode.Partial;
        });
    }

    private IEnumerable<InputFile> FindFiles(ParseResult line, OutputFile? output, Action<string> note)
    {
        string[] paths = recordFlags.Paths(line);
        string[] jobPaths = jobFlags.Paths(line);
        if (paths.Concat(jobPaths).Count(path => path == InputFile.StdinPath) > 1)
        {
            throw CommandException.Usage(
                "stdin (-) is needed twice, but can be read only once. Put one of the inputs in a file."
            );
        }

        if (
            output is not null
            && paths.Any(path => path.Length > 0 && Path.GetFullPath(path) == Path.GetFullPath(output.Path))
        )
        {
            throw CommandException.Usage(
                $"{output.Path} is both an input and the output. "
                    + "Give another --out, outside any glob that the shell expands."
            );
        }

        HashSet<string> own = [.. jobPaths.Select(path => Path.GetFullPath(path))];
        return new InputWalker(path => own.Contains(Path.GetFullPath(path)) || OwnFiles.Has(path), note).Walk(paths);
    }

    private async Task<(Job Job, CompiledSchema Schema)> ReadJobAsync(
        ParseResult line,
        TableOptions options,
        CancellationToken cancellation
    )
    {
        (Job job, CompiledSchema schema) = await jobFlags.ReadAsync(line, options, cancellation);
        GenerationRequest asked = samplingFlags.Apply(line, job.Ask(""));
        return (
            job with
            {
                Explains = line.Given(explain, report).Length > 0,
                CarriedFields = jobFlags.CarriedFields(line),
                ReadsAll = line.GetValue(readAll),
                Unit = recordFlags.Unit(line),
                Sampling = asked.Sampling,
                Thinking = thinkingFlags.Read(line),
                RunsCode = codeFlag.Read(line),
                MaxOutputTokens = asked.MaxOutputTokens,
            },
            schema
        );
    }

    private async Task<T> NameFlagsAsync<T>(Task<T> work)
    {
        await NameFlagsAsync((Task)work);
        return await work;
    }

    private async Task NameFlagsAsync(Task work)
    {
        try
        {
            await work;
        }
        catch (RequestException error) when (samplingFlags.NameOf(error.Field) is { } flag)
        {
            throw CommandException.Usage($"{flag}: {error.Message}");
        }
    }
}
