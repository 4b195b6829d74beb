using System.CommandLine;
using Formwork.Cli.Terminal;
using Formwork.Extraction.Outputs;

namespace Formwork.Cli.Flags;

/// <summary>The option that says where rows go.</summary>
internal sealed class OutputFlag
{
    private readonly Option<string?> output = Flag.Text(
        "--out",
        "FILE",
        $"Where the rows go: a {OutputFile.Extensions} file, or a postgresql:// URL. Default: JSON Lines on stdout.",
        "-o"
    );
    private readonly Option<bool> plain = Flag.Switch(
        "--plain-csv",
        "Write CSV for programs: with no byte-order mark, and no ' before a text that Excel would run."
    );

    public OutputFlag(Command command)
    {
        command.AddAll(output, plain);
    }

    /// <summary>Opens the output for some work, and words the faults of its disk.</summary>
    public static async Task<ExitCode> UseAsync(OutputFile? file, Func<Store, Task<ExitCode>> work)
    {
        try
        {
            using Store store = file is null ? Store.ToStream(Output.Write) : Store.Open(file);
            store.Warn = Diagnostics.Warning;
            return await work(store);
        }
        catch (Exception error) when (Store.IsStorageFault(error))
        {
            throw Store.Explain(error, file);
        }
    }

    /// <summary>Null for stdout.</summary>
    public OutputFile? Read(ParseResult line) =>
        (Find(line), line.GetValue(plain)) switch
        {
            (var file, false) => file,
            ({ Kind: OutputKind.Csv } file, _) => file with { IsPlain = true },
            _ => throw CommandException.Usage($"{plain.Name} is for a CSV output. Add {output.Name} FILE.csv."),
        };

    private OutputFile? Find(ParseResult line) =>
        line.GetValue(output) is not { } path || path == "-"
            ? null
            : OutputFile.Of(path)
                ?? throw CommandException.Usage(
                    $"{output.Name} takes a {OutputFile.Extensions} file or a postgresql:// URL, not '{path}'."
                );
}
