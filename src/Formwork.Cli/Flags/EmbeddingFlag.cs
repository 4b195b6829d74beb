using System.CommandLine;
using Formwork.Embeddings;
using Formwork.Library.Opening;

namespace Formwork.Cli.Flags;

/// <summary>The option that names an embedding model.</summary>
internal sealed class EmbeddingFlag
{
    /// <param name="command">The verb.</param>
    /// <param name="use">What the verb has it for, as the end of a sentence.</param>
    public EmbeddingFlag(Command command, string use)
    {
        Option = Flag.Text("--embedding-model", "FILE", $"A GGUF embedding model, {use}.");
        command.Add(Option);
    }

    public Option<string?> Option { get; }

    /// <summary>Null if none is named.</summary>
    public Func<IEmbedder>? Opener(ParseResult line) =>
        line.GetValue(Option) is { } name ? () => ModelOpener.OpenEmbedder(name, new ModelOptions(), default) : null;
}
