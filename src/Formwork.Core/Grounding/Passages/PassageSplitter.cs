using System.Text;

namespace Formwork.Grounding;

/// <summary>A stretch of a document that can be read alone.</summary>
/// <param name="Uri">The document's address.</param>
/// <param name="Title">Its title, and the headings that the stretch is under.</param>
/// <param name="Text">The stretch.</param>
internal sealed record Passage(string Uri, string Title, string Text)
{
    /// <summary>Whether a search found it close to the query in meaning, so that it counts whatever its words.</summary>
    public bool IsNearInMeaning { get; init; }
}

/// <summary>Cuts plain text or Markdown into passages: at headings, then at paragraphs, sentences or spaces.</summary>
internal sealed class PassageSplitter
{
    /// <summary>In characters: a long paragraph, or some 200 tokens of English.</summary>
    public const int MaxLength = 800;

    private const int MaxTitleLength = 200;

    private readonly List<Passage> _passages = [];
    private readonly List<(int Level, string Text)> _headings = [];
    private readonly StringBuilder _section = new();
    private readonly string _uri;

    private PassageSplitter(string uri, string title)
    {
        _uri = uri;
        _headings.Add((0, Clip(title, MaxTitleLength)));
    }

    public static List<Passage> Split(string uri, string title, string text)
    {
        var splitter = new PassageSplitter(uri, title);
        bool isCode = false;
        foreach (ReadOnlySpan<char> line in text.AsSpan().EnumerateLines())
        {
            isCode ^= line.StartsWith("```");
            int level = isCode || line.Length > MaxTitleLength ? 0 : line.IndexOfAnyExcept('#');
            if (level is >= 1 and <= 6 && line[level] == ' ' && !line[level..].IsWhiteSpace())
            {
                splitter.EndSection(level);
                splitter._headings.Add((level, line[level..].Trim().ToString()));
            }
            else
            {
                splitter._section.Append(line.TrimEnd()).Append('\n');
            }
        }

        splitter.EndSection(1);
        return splitter._passages;
    }

    /// <summary>The start of a text, with no character cut in two.</summary>
    public static string Clip(string text, int length) =>
        text.Length <= length ? text : text[..(char.IsLowSurrogate(text[length]) ? length - 1 : length)];

    private void EndSection(int nextLevel)
    {
        string title = string.Join(
            " > ",
            _headings.Select(heading => heading.Text).Where(text => text.Length > 0).Distinct()
        );
        ReadOnlySpan<char> rest = _section.ToString().AsSpan().Trim();

        // A heading with nothing under it would otherwise be in no passage.
        rest = rest.IsEmpty && _headings[^1].Level >= nextLevel ? _headings[^1].Text : rest;
        while (!rest.IsEmpty)
        {
            int length = rest.Length <= MaxLength ? rest.Length : FindCut(rest);
            _passages.Add(new Passage(_uri, title, rest[..length].TrimEnd().ToString()));
            rest = rest[length..].TrimStart();
        }

        _section.Clear();
        _headings.RemoveAll(heading => heading.Level >= nextLevel);
    }

    private static int FindCut(ReadOnlySpan<char> text)
    {
        const int Least = MaxLength / 4;
        ReadOnlySpan<char> window = text[..MaxLength];
        if (window.LastIndexOf("\n\n") is >= Least and int paragraph)
        {
            return paragraph;
        }

        for (int end = MaxLength; end >= Least; end--)
        {
            // Text is often wrapped, so a line's end alone is no sentence's end.
            if (Sentences.EndsBefore(text[..end], text[end] == '\n' ? ' ' : text[end]))
            {
                return end;
            }
        }

        return window.LastIndexOf('\n') is >= Least and int line ? line
            : window.LastIndexOf(' ') is >= Least and int space ? space
            : char.IsLowSurrogate(text[MaxLength]) ? MaxLength - 1
            : MaxLength;
    }
}
