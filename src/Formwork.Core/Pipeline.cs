using Formwork.Functions;
using Formwork.Thinking;

namespace Formwork;

/// <summary>The features that lie above the upper seam, and so work on every engine.</summary>
internal static class Pipeline
{
    /// <summary>
    /// Gives an engine thinking and function calling. Thinking is the outer one, so that a model thinks once, with the
    /// functions in sight, and then calls or answers. The result owns the engine.
    /// </summary>
    public static IGenerator Around(IGenerator engine)
    {
        var calling = new CallingGenerator(engine);
        var thinking = new ThinkingGenerator(calling);
        return engine is INativeThinker thinker ? new NativeThinkingGenerator(thinker, calling, thinking) : thinking;
    }
}
