using System.Text;

namespace Formwork.Extraction.Passages;

/// <summary>
/// What a model is shown of a document: some of its stretches, with a few words or marks between them.
/// </summary>
internal sealed class Excerpt
{
    private readonly List<(int Shown, Range Source)> _pieces = [];

    /// <param name="document">The whole text.</param>
    /// <param name="pieces">Its stretches, each with what comes before it.</param>
    public Excerpt(string document, params IEnumerable<(string Before, Range Source)> pieces)
    {
        var text = new StringBuilder();
        foreach ((string before, Range source) in pieces)
        {
            text.Append(text.Length == 0 ? before.TrimStart() : before);
            _pieces.Add((text.Length, source));
            text.Append(document.AsSpan(source));
        }

        (Document, Text) = (document, text.ToString());
    }

    public string Document { get; }

    public string Text { get; }

    public IEnumerable<Range> Sources => _pieces.Select(piece => piece.Source);

    /// <summary>Some stretches in the document's order, with a separator wherever text is left out.</summary>
    public static Excerpt Of(string document, IEnumerable<Range> sources, string separator = "\n\n") =>
        new(document, Join(document, sources).Select(source => (separator, source)));

    /// <summary>
    /// The same stretches in order, as one wherever they overlap or have only white space between them.
    /// </summary>
    public static List<Range> Join(string document, IEnumerable<Range> sources)
    {
        List<Range> joined = [];
        foreach (Range source in sources.OrderBy(source => source.Start.Value))
        {
            if (
                joined is [.., var last]
                && (source.Start.Value <= last.End.Value || document.AsSpan(last.End..source.Start).IsWhiteSpace())
            )
            {
                joined[^1] = last.Start..Math.Max(last.End.Value, source.End.Value);
            }
            else
            {
                joined.Add(source);
            }
        }

        return joined;
    }

    /// <summary>
    /// Where the document has a span of <see cref="Text"/>. Null if that starts between its stretches.
    /// </summary>
    public Range? Locate(Range span)
    {
        (int shown, Range source) = _pieces.FindLast(piece => piece.Shown <= span.Start.Value);
        int start = source.Start.Value + span.Start.Value - shown;
        return start > source.End.Value
            ? null
            : start..Math.Min(source.End.Value, start + span.End.Value - span.Start.Value);
    }

    /// <summary>The excerpt that a span of <see cref="Text"/> shows.</summary>
    public Excerpt Slice(Range span) =>
        span.End.Value - span.Start.Value == Text.Length
            ? this
            : new(
                Document,
                from piece in _pieces
                let start = piece.Source.Start.Value + Math.Max(0, span.Start.Value - piece.Shown)
                let end = Math.Min(piece.Source.End.Value, piece.Source.Start.Value + span.End.Value - piece.Shown)
                where start < end
                select ("\n\n", start..end)
            );
}
