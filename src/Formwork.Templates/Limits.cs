namespace Formwork.Templates;

/// <summary>What a stranger's template may cost.</summary>
internal static class Limits
{
    /// <summary>Characters in a template. The longest that models ship with have about 20,000.</summary>
    public const int SourceLength = 1 << 20;

    /// <summary>Blocks and brackets within each other. Python's own compiler stops at 100 and 200.</summary>
    public const int Nesting = 100;

    /// <summary>
    /// Expressions, blocks, macro calls and values under way at once. A macro that walks a schema takes about ten for
    /// each level.
    /// </summary>
    public const int Depth = 1000;

    /// <summary>
    /// Steps in a rendering, which bound its time to a second or two and its memory with it. A message takes some
    /// hundreds, but some templates look at every other message for each.
    /// </summary>
    public const int Steps = 30_000_000;

    /// <summary>Characters in the output or any other text: several million tokens.</summary>
    public const int TextLength = 1 << 25;

    /// <summary>Items in a <c>range</c>, as in Jinja's sandbox.</summary>
    public const int RangeLength = 100_000;

    /// <summary>Digits in an integer: the most that Python will print.</summary>
    public const int IntegerDigits = 4300;
}
