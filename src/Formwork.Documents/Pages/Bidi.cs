using System.Globalization;
using System.Text;

namespace Formwork.Documents.Pages;

/// <summary>Turns a line from the order in which it stands on a page into the order in which it was written.</summary>
internal static class Bidi
{
    private enum Class
    {
        Neutral,
        Left,
        Right,
        Number,
    }

    /// <summary>Hebrew, Arabic and the scripts between them, and their presentation forms.</summary>
    public static bool IsRightToLeft(char letter) =>
        letter is (>= '\u0590' and <= '\u08FF') or (>= '\uFB1D' and <= '\uFDFF') or (>= '\uFE70' and <= '\uFEFC')
        && char.IsLetter(letter);

    public static bool HasRightToLeft(string text) =>
        text.AsSpan().ContainsAnyInRange('\u0590', '\uFEFC') && text.Any(IsRightToLeft);

    /// <summary>Its right-to-left letters less its other letters.</summary>
    public static int Leaning(string text) =>
        text.Sum(letter =>
            !char.IsLetter(letter) ? 0
            : IsRightToLeft(letter) ? 1
            : -1
        );

    /// <summary>Goes from either order to the other, for a text that stands alone.</summary>
    public static string Reverse(string text) => HasRightToLeft(text) ? Reverse(text, Leaning(text) > 0) : text;

    /// <param name="text">A line, or a cell of one.</param>
    /// <param name="isRightToLeft">Whether its paragraph runs from the right.</param>
    public static string Reverse(string text, bool isRightToLeft)
    {
        if (!HasRightToLeft(text))
        {
            return text;
        }

        var letters = new List<string>();
        for (int start = 0; start < text.Length; start += letters[^1].Length)
        {
            letters.Add(StringInfo.GetNextTextElement(text, start));
        }

        Class[] classes = Classify(letters);
        if (isRightToLeft)
        {
            Turn(letters, classes, 0, letters.Count);
        }
        else
        {
            foreach ((int start, int end) in Runs(classes, 0, classes.Length, Class.Right, Class.Left))
            {
                Turn(letters, classes, start, end);
            }
        }

        return Balance(string.Concat(letters));
    }

    private static Class[] Classify(List<string> letters)
    {
        bool IsDigit(int index) => index >= 0 && index < letters.Count && char.IsDigit(letters[index][0]);
        return
        [
            .. letters.Select(
                (letter, index) =>
                    letter[0] switch
                    {
                        var first when IsRightToLeft(first) => Class.Right,
                        var first when char.IsLetter(first) => Class.Left,
                        '.'
                        or ','
                        or ':'
                        or '/'
                        or '-'
                        or '+'
                        or '٫'
                        or '٬' when IsDigit(index - 1) && IsDigit(index + 1) => Class.Number,
                        '%' or '$' or '€' or '£' or '₪' or '°' or '#' when IsDigit(index - 1) || IsDigit(index + 1) =>
                            Class.Number,
                        _ => IsDigit(index) ? Class.Number : Class.Neutral,
                    }
            ),
        ];
    }

    /// <summary>The spans from one letter of a class to the last such before a letter of the other class.</summary>
    private static IEnumerable<(int Start, int End)> Runs(Class[] classes, int from, int to, Class own, Class other)
    {
        for (int start = from; start < to; start++)
        {
            if (classes[start] == own)
            {
                int end = start + 1;
                for (int next = end; next < to && classes[next] != other; next++)
                {
                    end = classes[next] == own || (own == Class.Left && classes[next] == Class.Number) ? next + 1 : end;
                }

                yield return (start, end);
                start = end - 1;
            }
        }
    }

    // Within right-to-left text, numbers and words in other scripts still run from the left.
    private static void Turn(List<string> letters, Class[] classes, int from, int to)
    {
        bool[] staysLeft = [.. classes.Select(kind => kind == Class.Number)];
        foreach ((int start, int end) in Runs(classes, from, to, Class.Left, Class.Right))
        {
            staysLeft.AsSpan(start..end).Fill(true);
        }

        for (int start = from, end = from + 1; start < to; start = end++)
        {
            while (staysLeft[start] && end < to && staysLeft[end])
            {
                end++;
            }

            letters.Reverse(start, end - start);
        }

        letters.Reverse(from, to - from);
    }

    // Programs disagree on whether a mirrored bracket is named by its look or by its meaning.
    private static string Balance(string text)
    {
        var balanced = new StringBuilder(text);
        foreach (string pair in (string[])["()", "[]", "{}"])
        {
            int[] places =
            [
                .. Enumerable
                    .Range(0, text.Length)
                    .Where(index => pair.Contains(text[index], StringComparison.Ordinal)),
            ];
            bool areNested = places.Length > 2 && text[places[0]] == pair[0] && text[places[1]] == pair[0];
            for (int index = 0; places.Length % 2 == 0 && !areNested && index < places.Length; index++)
            {
                balanced[places[index]] = pair[index % 2];
            }
        }

        return balanced.ToString();
    }
}
