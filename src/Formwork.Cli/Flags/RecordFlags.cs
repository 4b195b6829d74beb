using System.Collections.Concurrent;
using System.CommandLine;
using Formwork.Cli.Terminal;
using Formwork.Documents;
using Formwork.Documents.Inputs;
using Formwork.Documents.Tables;
using Formwork.Extraction.Records;

namespace Formwork.Cli.Flags;

/// <summary>The inputs, and the options that say how they become records.</summary>
internal sealed class RecordFlags
{
    /// <summary>Notes and warnings tend to repeat for every file or record.</summary>
    private const int MaxNotes = 20;

    private readonly Argument<string[]> inputs = new("INPUT")
    {
        Description =
            "Files, folders or globs, or - for stdin. A document is one record, and a table has one in each row.",
        Arity = ArgumentArity.ZeroOrMore,
    };
    private readonly Option<string[]> textFields = Flag.Repeatable(
        "--text-field",
        "NAME",
        "A table's column that the model is shown. Default: text, or else all but id."
    );
    private readonly Option<RecordUnit> per = Flag.Choice(
        "--per",
        "Make a record of each page or slide, or of each whole file, even a workbook.",
        ("page", RecordUnit.Page),
        ("file", RecordUnit.File)
    );
    private readonly ConcurrentDictionary<string, bool> said = [];
    private readonly EncodingFlag encoding;

    public RecordFlags(Command command)
    {
        command.Add(inputs);
        command.AddAll(textFields, per);
        encoding = new EncodingFlag(command);
    }

    public string[] Paths(ParseResult line) =>
        line.GetValue(inputs) is [_, ..] given ? given
        : Console.IsInputRedirected ? [InputFile.StdinPath]
        : throw CommandException.Usage("There is no input. Give files, folders or globs, or - for stdin.");

    public RecordUnit Unit(ParseResult line) =>
        line.GetValue(per) == RecordUnit.File && line.Given(textFields) is [var other]
            ? throw CommandException.Usage(
                $"With {per.Name} file the model is shown all of a table, so leave out {other}."
            )
            : line.GetValue(per);

    public TableOptions Options(ParseResult line) =>
        new(new ReadOptions { LegacyEncoding = encoding.Read(line) }, line.GetValue(textFields) ?? [], note =>
            SayOnce(note, Diagnostics.Note)
        )
        {
            Warn = WarnOnce,
        };

    public void WarnOnce(string message) => SayOnce(message, Diagnostics.Warning);

    private void SayOnce(string message, Action<string> say)
    {
        if (said.Count <= MaxNotes && said.TryAdd(message, true))
        {
            say(said.Count <= MaxNotes ? message : "Further notes like these are not shown.");
        }
    }
}
