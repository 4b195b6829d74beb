using Formwork.Server.Wire;

namespace Formwork.Server.Models;

/// <summary>A name that a request may use, and the model behind it.</summary>
internal sealed record ServedModel(string Name, IGenerator Generator);

/// <summary>
/// The models of a server, each under its real name and its aliases. Any other Gemini name means the default one.
/// </summary>
internal sealed class ServedModels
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

    /// <summary>The kinds of media that some model takes.</summary>
    public MediaKinds Media => All.Aggregate(MediaKinds.None, (kinds, model) => kinds | model.Generator.Model.Media);

    /// <param name="name">A name alone, or after <c>models/</c>, <c>google/</c> or a Vertex path.</param>
    /// <exception cref="ApiException">No model has that name.</exception>
    public ServedModel Find(string name)
    {
        // SDKs escape the slash of a name that they put in a path.
        string id = name.Replace("%2F", "/", StringComparison.OrdinalIgnoreCase);
        id = id[(id.LastIndexOf('/') + 1)..];
        return All.FirstOrDefault(model => model.Name.Equals(id, StringComparison.OrdinalIgnoreCase))
            ?? (
                id.StartsWith("gemini-", StringComparison.OrdinalIgnoreCase)
                    ? _default
                    : throw ApiException.NotFound(
                        $"The model {ApiException.Quote(name)} is not served here. Use "
                            + $"{string.Join(", ", All.Select(model => model.Name))} or any name that starts with "
                            + "gemini-, "
                            + $"or add the name with {ServerSettings.Alias} NAME=MODEL."
                    )
            );
    }

    private static ServedModel Unaliased(IGenerator generator) => new(generator.Model.Name, generator);
}
