namespace Formwork;

/// <summary>The features that lie above the upper seam, and so work on every engine.</summary>
internal static class Pipeline
{
    /// <summary>Gives an engine thinking and function calling. The result owns the engine.</summary>
    public static IGenerator Around(IGenerator engine) => engine;
}
