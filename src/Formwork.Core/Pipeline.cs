using Formwork.Functions;
using Formwork.Steps;
using Formwork.Telemetry;
using Formwork.Thinking;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;

namespace Formwork;

/// <summary>The features that lie above the upper seam, and so work on every engine.</summary>
internal static class Pipeline
{
    /// <summary>
    /// Gives an engine thinking and function calling. Thinking is the outer one, so that a model thinks once, with the
    /// functions in sight, and then calls or answers. The result owns the engine.
    /// </summary>
    public static IGenerator Around(IGenerator engine, ILogger? logger = null)
    {
        var calling = new CallingGenerator(engine);
        var thinking = new ThinkingGenerator(calling);
        IGenerator whole = engine is INativeThinker thinker
            ? new NativeThinkingGenerator(thinker, calling, thinking)
            : thinking;
        return new ObservedGenerator(new PrefillGenerator(whole), logger ?? NullLogger.Instance);
    }
}
