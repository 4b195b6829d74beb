using Formwork.Constraints;

namespace Formwork.Cli.Schemas;

/// <summary>A schema that the engine has accepted, and what it ignored.</summary>
internal sealed record CompiledSchema(SchemaFile File, JsonFormat Format, IReadOnlyList<SchemaWarning> Warnings);
