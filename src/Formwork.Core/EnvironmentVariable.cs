namespace Formwork;

/// <summary>Reads settings from the environment, where a blank variable is one that is not set.</summary>
internal static class EnvironmentVariable
{
    public static string? Read(string name) =>
        Environment.GetEnvironmentVariable(name)?.Trim() is { Length: > 0 } value ? value : null;
}
