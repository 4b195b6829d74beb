using System.CommandLine;
using Formwork.Cli.Flags;
using Formwork.Cli.Terminal;
using Formwork.Documents;
using Formwork.Documents.Inputs;
using Formwork.Documents.Tables;
using Formwork.Extraction.Jobs;
using Formwork.Extraction.Records;
using Formwork.Extraction.Running;
using Formwork.Formats;
using Formwork.Text;

namespace Formwork.Cli.Verbs;

internal sealed class ReadVerb : Verb
{
    private readonly Option<bool> json = Flag.Switch(
        "--json",
        "Print a line of JSON for each record, with its source and id."
    );
    private readonly RecordFlags recordFlags;

    public ReadVerb()
        : base("read", "Print the text of documents or rows, exactly as 'extract' shows it to the model.")
    {
        recordFlags = new RecordFlags(this);
        Add(json);
    }

    // Listing blocks, as on a pipe, so it gets a thread that can be left behind.
    public override Task<ExitCode> RunAsync(ParseResult line, CancellationToken cancellation) =>
        Task
            .Factory.StartNew(
                () => Run(line, cancellation),
                cancellation,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default
            )
            .WaitAsync(cancellation);

    private ExitCode Run(ParseResult line, CancellationToken cancellation)
    {
        TableOptions options = recordFlags.Options(line);
        var source = new RecordSource(options, [], Shard.Whole, home: null) { Unit = recordFlags.Unit(line) };
        using var reader = new RecordReader(options.File);
        var printer = new Printer(line.GetValue(json));

        // Documents are read side by side, and printed in order.
        var window = new Queue<(Record Record, Task<Document> Reading)>();
        void PrintUntil(int left)
        {
            while (window.Count > left)
            {
                (Record record, Task<Document> reading) = window.Dequeue();
                printer.Print(record, reading, hasMore: window.Count > 0);
            }
        }

        foreach (
            InputFile file in new InputWalker(OwnFiles.Has, options.Note)
                .Walk(recordFlags.Paths(line))
                .DistinctBy(file => file.Path)
        )
        {
            source.Read(
                file,
                record =>
                {
                    window.Enqueue((record, reader.ReadAsync(record, cancellation)));
                    PrintUntil(8 * Environment.ProcessorCount);
                },
                cancellation
            );
        }

        PrintUntil(0);
        return printer.Failed == 0 ? ExitCode.Success
            : printer.Printed == 0 ? ExitCode.Failure
            : ExitCode.Partial;
    }

    private sealed class Printer(bool isJson)
    {
        private string? lastWarned;

        public int Printed { get; private set; }

        public int Failed { get; private set; }

        public void Print(Record record, Task<Document> reading, bool hasMore)
        {
            string start = $"{{\"source\":{JsonText.Quote(record.Source)},\"id\":{record.Id}";
            try
            {
                Document document = reading.GetAwaiter().GetResult();

                // The pages of a document share its warnings.
                foreach (string warning in record.Source == lastWarned ? [] : document.Warnings)
                {
                    Diagnostics.Warning($"{record.Source}: {warning}");
                }

                lastWarned = record.Source;
                Output.WriteLine(
                    isJson
                        ? $"{start},\"text\":{JsonText.Quote(document.Text)}}}"
                        : Heading(record, hasMore) + Shown(document.Text)
                );
                Printed++;
            }
            catch (TextException fault)
            {
                Diagnostics.Error(fault.Message);
                Output.Write(isJson ? $"{start},\"error\":{JsonText.Quote(Flag.Word(fault.Message))}}}\n" : "");
                Failed++;
            }
        }

        // A file must not be able to send commands to a terminal.
        private static string Shown(string text) =>
            Console.IsOutputRedirected ? text : string.Join('\t', text.Split('\t').Select(Diagnostics.Printable));

        private string Heading(Record record, bool hasMore)
        {
            string part =
                record.Page is { } page ? $", page {page}"
                : record.Text is not null ? $", id {record.Id}"
                : "";
            return hasMore || Printed + Failed > 0
                ? Shown($"{(Printed > 0 ? "\n" : "")}==> {record.Source}{part} <==\n")
                : "";
        }
    }
}
