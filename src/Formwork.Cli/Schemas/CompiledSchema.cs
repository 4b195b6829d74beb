using Formwork.Constraints;

namespace Formwork.Cli.Schemas;

/// <summary>A schema that the engine has accepted, and what it ignored.</summary>
internal sealed record CompiledSchema(SchemaBundle File, JsonFormat Format, IReadOnlyList<SchemaWarning> Warnings)
{
    private readonly ILookup<string, SchemaWarning> byText = Warnings.ToLookup(warning => warning.ToString());

    /// <summary>A generator repeats the schema's warnings, but cannot give their lines.</summary>
    public string Locate(RequestWarning warning) =>
        byText[warning.Message].FirstOrDefault() is { } found
            ? $"{File.Locate(found.Pointer)}: {found.Message}"
            : warning.Message;
}
