using System.CommandLine;
using Formwork.Cli.Flags;
using Formwork.Cli.Terminal;
using Formwork.Extraction.Outputs;

namespace Formwork.Cli.Verbs;

internal sealed class MergeVerb : Verb
{
    private readonly Argument<string[]> shards = new("SHARD")
    {
        Description = "The output of each shard of one job. An output that has no shards is just converted.",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly OutputFlag outputFlag;

    public MergeVerb()
        : base("merge", "Join the outputs of 'extract --shard' into one, of any kind.")
    {
        Add(shards);
        outputFlag = new OutputFlag(this);
    }

    public override Task<ExitCode> RunAsync(ParseResult line, CancellationToken cancellation)
    {
        OutputFile? output = outputFlag.Read(line);
        return OutputFlag.UseAsync(output, store =>
        {
            (long rows, long errors) = ShardMerger.Merge(line.GetValue(shards)!, store, cancellation);
            Diagnostics.Note(
                $"{rows - errors:N0} succeeded, {errors:N0} "
                    + $"failed.{(output is null ? "" : $" The rows are in {output.Path}.")}"
            );
            return Task.FromResult(errors == 0 ? ExitCode.Success : ExitCode.Partial);
        });
    }
}
