using System.Text.RegularExpressions;

namespace Formwork.Mentions;

/// <summary>
/// Finds the postal addresses of a text by their shape: a few short lines, with a house number near the start and a
/// postcode near the end. It knows no names of streets or towns, so it gives each likely first and last line.
/// </summary>
internal static partial class Addresses
{
    private const int MaxLines = 6;
    private const int MaxLineLength = 100;

    /// <summary>
    /// The weight of an address that leaves out a line which looks like one of its own, or the reverse.
    /// </summary>
    private const float Unlikely = 0.05f;

    /// <summary>The same for a line that could be either.</summary>
    private const float Doubtful = 0.3f;

    public static List<Mention> Find(string text)
    {
        Match[] lines = Line().Matches(text).ToArray();
        List<Mention> addresses = [];
        for (int town = 0; town < lines.Length; town++)
        {
            if (!MayBelong(lines[town]) || !Postcode().IsMatch(lines[town].ValueSpan))
            {
                continue;
            }

            foreach ((int first, float start) in FindFirstLines(lines, town))
            {
                foreach ((int last, float end) in FindLastLines(lines, town))
                {
                    string value = string.Join(' ', lines[first..(last + 1)].Select(line => line.Value));
                    addresses.Add(
                        new Mention(
                            lines[first].Index,
                            lines[last].Index + lines[last].Length,
                            value,
                            start * end * WeighShape(value, lines[town].Value)
                        )
                    );
                }
            }
        }

        return addresses;
    }

    /// <summary>Many a line has a number of four digits, but few have commas and a second number too.</summary>
    private static float WeighShape(string address, string town) =>
        (address.Contains(',') ? 1 : Doubtful)
        * (Digits().Count(address) > 1 ? 1 : Doubtful)
        * (Postcode().Matches(town).Any(code => code.Length > 4) ? 1 : Doubtful);

    private static IEnumerable<(int Line, float Weight)> FindFirstLines(Match[] lines, int town)
    {
        int top = town;
        while (top > 0 && town - top < MaxLines - 2 && MayBelong(lines[top - 1]))
        {
            top--;
        }

        // It starts at the highest line that has a house number, or that a comma joins to the next.
        int start = Enumerable
            .Range(top, town - top)
            .FirstOrDefault(line => Street().IsMatch(lines[line].ValueSpan), town);
        return Enumerable.Range(top, town - top + 1).Select(line => (line, line == start ? 1 : Unlikely));
    }

    private static IEnumerable<(int Line, float Weight)> FindLastLines(Match[] lines, int town)
    {
        for (int line = town; ; line++)
        {
            bool mayGoOn = line + 1 < lines.Length && line < town + 2 && MayBelong(lines[line + 1]);
            bool goesOn = mayGoOn && IsOpen(lines[line]);
            bool isRegionNext = mayGoOn && !lines[line + 1].Value.Any(char.IsDigit);
            yield return (
                line,
                goesOn ? Unlikely
                : line == town || IsOpen(lines[line - 1]) ? 1
                : lines[line - 1].Value.EndsWith('.') ? Unlikely
                : lines[line].Value.EndsWith('.') ? 1
                : Doubtful
            );
            if (!goesOn && !isRegionNext)
            {
                yield break;
            }
        }
    }

    /// <summary>Whether a line ends with a comma, or with a postcode after one, whose town has yet to come.</summary>
    private static bool IsOpen(Match line) => OpenEnd().IsMatch(line.ValueSpan);

    private static bool MayBelong(Match line) =>
        line.Length <= MaxLineLength && line.Value.Any(char.IsLetter) && !Foreign().IsMatch(line.ValueSpan);

    /// <summary>A line or a cell, after any label.</summary>
    [GeneratedRegex(@"(?<=^|\n|\| )(?:[^\s|]|(?<=\S) +(?=[^\s|]))+")]
    private static partial Regex Line();

    [GeneratedRegex(
        @"(?<![0-9][ -]|[\w/.-])(?:[0-9]{4,6}(?:-[0-9]{3,4})?|[A-Z]{1,2}[0-9][A-Z0-9]? [0-9][A-Z][A-Z0-9])"
            + @"(?![\w/-]|[ .][0-9])"
    )]
    private static partial Regex Postcode();

    [GeneratedRegex(", ?(?:[0-9]{4,6})?$")]
    private static partial Regex OpenEnd();

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Digits();

    [GeneratedRegex(@"[0-9]|,$")]
    private static partial Regex Street();

    /// <summary>What another kind of line has: a label, an amount, a long number, or a web or mail address.</summary>
    [GeneratedRegex(
        @"[\p{L}#.] ?: ?|[0-9]:[0-9]|[0-9]\.[0-9]{2}\b|[0-9]{7}|[0-9]{5}[ -]?[A-Z]\b|[0-9]{3}[ -][0-9]{4}|@|www\."
    )]
    private static partial Regex Foreign();
}
