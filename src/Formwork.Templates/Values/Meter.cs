using System.Runtime.CompilerServices;

namespace Formwork.Templates.Values;

/// <summary>
/// Holds the rendering on this thread to its <see cref="Limits"/>. It belongs to the thread so that texts and lists can
/// charge for themselves as they are made: no filter can then forget to. Outside a rendering nothing is counted.
/// </summary>
internal static class Meter
{
    private const int CharactersCopiedInStep = 8;
    private const int CharactersComparedInStep = 64;

    [ThreadStatic]
    private static long _steps;

    [ThreadStatic]
    private static int _depth;

    [ThreadStatic]
    private static bool _isRunning;

    public static Run Start()
    {
        (_steps, _depth, _isRunning) = (0, 0, true);
        return default;
    }

    public static void Spend(long steps)
    {
        if ((_steps += steps) > Limits.Steps && _isRunning)
        {
            throw RenderingException.PastLimit($"The template takes more than {Limits.Steps} steps.");
        }
    }

    public static void Copy(long characters) => Spend(1 + (characters / CharactersCopiedInStep));

    public static void Compare(long characters) => Spend(1 + (characters / CharactersComparedInStep));

    public static void RequireLength(long characters)
    {
        if (characters > Limits.TextLength)
        {
            throw RenderingException.PastLimit(
                $"The template makes a text of more than {Limits.TextLength} characters."
            );
        }
    }

    /// <summary>Takes a step into something that can contain itself.</summary>
    public static Level Descend()
    {
        Spend(1);
        if (++_depth > Limits.Depth || !RuntimeHelpers.TryEnsureSufficientExecutionStack())
        {
            throw new RenderingException("The template's macros, expressions or values are nested too deeply.");
        }

        return default;
    }

    public readonly struct Run : IDisposable
    {
        public void Dispose() => _isRunning = false;
    }

    public readonly struct Level : IDisposable
    {
        public void Dispose() => _depth--;
    }
}
