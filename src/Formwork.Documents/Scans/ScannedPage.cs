using Formwork.Documents.Pages;
using Formwork.Documents.Writing;

namespace Formwork.Documents.Scans;

/// <summary>The lines that OCR read on a page, and whether it saw others that it could not read.</summary>
internal sealed record ScannedPage(Word[] Lines, bool HasUnknownScript)
{
    public const string UnknownScript =
        "text that OCR cannot read. It reads only clear print in the Latin alphabet, so give a model that sees the "
        + "picture, or the text from another OCR program.";

    /// <summary>
    /// The text of a page that has some typed text too, or null if OCR finds no more than that. OCR sees the typed
    /// lines as well, and they are given once, as they were typed.
    /// </summary>
    public string? TextBeyond(string typed)
    {
        List<string> unused =
        [
            .. typed
                .Split(['\n'], StringSplitOptions.RemoveEmptyEntries)
                .SelectMany(line => line.Split(TableText.Separator))
                .Where(cell => cell.Trim().Length > 0),
        ];
        string allTyped = Letters(typed);
        bool hasMore = false;
        Word[] lines = Array.ConvertAll(Lines, line =>
        {
            string letters = Letters(line.Text);
            int match = unused.FindIndex(cell => Letters(cell) == letters);
            match = match >= 0 ? match : unused.FindIndex(cell => IsMisreading(letters, Letters(cell)));
            hasMore |= match < 0 && !allTyped.Contains(letters, StringComparison.Ordinal);
            if (match >= 0)
            {
                line = line with { Text = Bidi.Reverse(unused[match]) };
                unused.RemoveAt(match);
            }

            return line;
        });
        string text = PageLayout.Write(lines);
        string allRead = Letters(text);
        string missed = string.Join(
            '\n',
            unused.Where(cell => !allRead.Contains(Letters(cell), StringComparison.Ordinal))
        );
        return hasMore ? $"{text}\n\n{missed}".TrimEnd() : null;
    }

    private static string Letters(string text) => string.Concat(text.Where(char.IsLetterOrDigit)).ToUpperInvariant();

    /// <summary>Whether at most one character in eight is changed, added or missing.</summary>
    private static bool IsMisreading(string read, string typed)
    {
        int most = typed.Length / 8;
        if (most == 0 || Math.Abs(read.Length - typed.Length) > most)
        {
            return false;
        }

        int[] edits = [.. Enumerable.Range(0, typed.Length + 1)];
        foreach (char letter in read)
        {
            int diagonal = edits[0]++;
            for (int index = 1; index < edits.Length; index++)
            {
                int change = diagonal + (letter == typed[index - 1] ? 0 : 1);
                (diagonal, edits[index]) = (
                    edits[index],
                    Math.Min(change, 1 + Math.Min(edits[index], edits[index - 1]))
                );
            }
        }

        return edits[^1] <= most;
    }
}
