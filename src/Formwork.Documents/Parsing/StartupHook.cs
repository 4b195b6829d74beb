using Formwork.Documents.Parsing;

/// <summary>
/// Where a parser's process begins. The runtime calls it by this name, outside any namespace, in place of the
/// <c>Main</c> of whichever app uses the library. See <see cref="Formwork.Processes.DotnetCommand.OfHook"/>.
/// </summary>
internal static class StartupHook
{
    public static void Initialize() => ParserPool.Serve();
}
