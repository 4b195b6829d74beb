namespace Formwork.Grounding;

/// <summary>Finds where sentences end, looking only one character ahead, so that it works on a stream.</summary>
internal static class Sentences
{
    private const string Closers = "\"')]*_’”»」』）";
    private const string UnspacedStops = "。！？";
    private const string SpacedStops = ".!?।؟۔።";

    private static readonly string[] Abbreviations =
    [
        "Mr",
        "Mrs",
        "Ms",
        "Dr",
        "Prof",
        "St",
        "Mt",
        "Jr",
        "vs",
        "approx",
        "ca",
    ];

    public static bool EndsBefore(ReadOnlySpan<char> text, char next)
    {
        text = text.TrimEnd(Closers);
        return next == '\n'
            || text switch
            {
                [.., char stop] when UnspacedStops.Contains(stop) => !Closers.Contains(next)
                    && !UnspacedStops.Contains(next),
                [.. var before, char stop] when SpacedStops.Contains(stop) => char.IsWhiteSpace(next)
                    && (stop != '.' || !TakesPoint(before)),
                _ => false,
            };
    }

    // An initial, an abbreviation or the number of a list's item.
    private static bool TakesPoint(ReadOnlySpan<char> before)
    {
        ReadOnlySpan<char> word = before[(before.LastIndexOfAny(" \n(") + 1)..];
        return word is [>= 'A' and <= 'Z'] or [.., '.', >= 'A' and <= 'z']
            || Abbreviations.Contains(word.ToString())
            || (before.Trim() is { Length: 1 or 2 } number && !number.ContainsAnyExceptInRange('0', '9'));
    }
}
