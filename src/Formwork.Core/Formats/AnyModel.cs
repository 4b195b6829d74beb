using Formwork.Constraints;

namespace Formwork.Formats;

/// <summary>What holds for a format whichever model answers in it. Any number of threads may call it at once.</summary>
internal static class AnyModel
{
    /// <summary>More than any context holds.</summary>
    private const int MeasuredBytes = 1 << 22;

    private static readonly FormatCache Formats = new(prefixesSpace: false);
    private static readonly Vocabulary Bytes = new(
        [.. Enumerable.Range(0, 256).Select(value => new[] { (byte)value }), []],
        [256]
    );

    /// <inheritdoc cref="CompiledFormat.From" path="/exception"/>
    public static CompiledFormat Compile(AnswerFormat format) => Formats.Get(format);

    /// <summary>A matcher whose tokens are the bytes, each under its own number.</summary>
    public static Matcher CreateMatcher(Grammar grammar) => grammar.CreateMatcher(Bytes);

    /// <summary>The bytes of the shortest answer, and at least 1.</summary>
    public static int ShortestAnswer(CompiledFormat format) =>
        format.Grammar is null
            ? 1
            : Math.Max(1, format.Grammar.CreateMatcher(Bytes).GetEnding(MeasuredBytes)?.Length ?? MeasuredBytes);

    public static bool CanStartWith(CompiledFormat format, char character) =>
        format.Grammar?.CreateMatcher(Bytes).TryAccept(character) != false;
}
