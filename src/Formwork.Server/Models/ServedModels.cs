using System.Text.RegularExpressions;
using Formwork.Embeddings;
using Formwork.Server.Wire;

namespace Formwork.Server.Models;

/// <summary>A name that a request may use, and the model behind it.</summary>
internal sealed record ServedModel(string Name, IGenerator Generator);

/// <summary>
/// The models of a server, each under its real name and its aliases. Any other name of Google's, OpenAI's or
/// Anthropic's means the default one.
/// </summary>
internal sealed partial class ServedModels
{
    private readonly ServedModel _default;

    public ServedModels(IGenerator defaultModel, params IReadOnlyList<ServedModel> aliases)
    {
        _default = Unaliased(defaultModel);

        // An alias hides a real name that is the same.
        IEnumerable<ServedModel> real = aliases
            .Select(alias => Unaliased(alias.Generator))
            .Prepend(_default)
            .DistinctBy(model => model.Name, StringComparer.OrdinalIgnoreCase);
        All =
        [
            .. real.ExceptBy(
                aliases.Select(alias => alias.Name),
                model => model.Name,
                StringComparer.OrdinalIgnoreCase
            ),
            .. aliases,
        ];
    }

    public IReadOnlyList<ServedModel> All { get; }

    public ServedModel Default => _default;

    /// <summary>Its owner disposes of it, after the server.</summary>
    public IEmbedder? Embedder { get; init; }

    /// <summary>Whether the models have a source to search, so that the playground can offer it.</summary>
    public bool CanSearch { get; init; }

    /// <summary>Whether some model is shown the pages of a PDF.</summary>
    public bool ShowsPages => All.Any(model => model.Generator.Model.Pdf != PdfView.Text);

    /// <param name="name">A name alone, or after <c>models/</c>, <c>google/</c> or a Vertex path.</param>
    /// <exception cref="ApiException">No model has that name.</exception>
    public ServedModel Find(string name)
    {
        string id = IdOf(name);
        return All.FirstOrDefault(model => model.Name.Equals(id, StringComparison.OrdinalIgnoreCase))
            ?? (
                HostedName().IsMatch(id)
                    ? _default
                    : throw ApiException.NotFound(
                        $"The model {ApiException.Quote(name)} is not served here. Use "
                            + $"{string.Join(", ", All.Select(model => model.Name))} or any name that starts with "
                            + "gemini-, gpt- or claude-, "
                            + $"or add the name with {ServerSettings.Alias} NAME=MODEL."
                    )
            );
    }

    /// <summary>The embedding model goes by its own name, and by any that has <c>embed</c> in it.</summary>
    /// <exception cref="ApiException">There is none, or not of that name.</exception>
    public IEmbedder FindEmbedder(string name) =>
        Embedder is null
            ? throw ApiException.Unsupported(
                $"This server gives no embeddings. Start it with {Setting.EmbeddingModel} and a GGUF file."
            )
        : NamesEmbedder(name) ? Embedder
        : throw ApiException.NotFound(
            $"The embedding model {ApiException.Quote(name)} is not served here. Use {Embedder.Name}, or any name that has 'embed' in it."
        );

    public bool NamesEmbedder(string name) =>
        Embedder is not null
        && (
            IdOf(name).Equals(Embedder.Name, StringComparison.OrdinalIgnoreCase)
            || name.Contains("embed", StringComparison.OrdinalIgnoreCase)
        );

    // SDKs escape the slash of a name that they put in a path.
    private static string IdOf(string name) =>
        name.Replace("%2F", "/", StringComparison.OrdinalIgnoreCase).Split('/')[^1];

    [GeneratedRegex(@"^(gemini-|(chat)?gpt-|claude-|o[1-9](-|\z))", RegexOptions.IgnoreCase)]
    private static partial Regex HostedName();

    private static ServedModel Unaliased(IGenerator generator) => new(generator.Model.Name, generator);
}
