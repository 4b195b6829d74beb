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
        $"Where the rows go: a {OutputFile.Extensions} file. Default: JSON Lines on stdout.",
        "-o"
    );

    public OutputFlag(Command command)
    {
        command.Add(output);
    }

    /// <summary>Opens the output for some work, and words the faults of its disk.</summary>
    public static async Task<ExitCode> UseAsync(OutputFile? file, Func<Store, Task<ExitCode>> work)
    {
        try
        {
            using Store store = file is null ? Store.ToStream(Output.Write) : Store.Open(file);
            return await work(store);
        }
        catch (Exception error) when (Store.IsStorageFault(error))
        {
            throw Store.Explain(error, file);
        }
    }

    /// <summary>Null for stdout.</summary>
    public OutputFile? Read(ParseResult line) =>
        line.GetValue(output) is not { } path || path == "-"
            ? null
            : OutputFile.Of(path)
                ?? throw CommandException.Usage(
                    $"{output.Name} takes a {OutputFile.Extensions} file, not '{path}'. Excel opens the CSV."
                );
}
