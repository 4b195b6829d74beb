namespace Formwork.Cli.Schemas;

/// <summary>
/// A schema's text is not sound JSON or YAML. The message gives the cause and a remedy, without the place.
/// </summary>
internal sealed class SourceException(long line, string message) : Exception(message)
{
    /// <summary>From 1.</summary>
    public long Line { get; } = line;
}
