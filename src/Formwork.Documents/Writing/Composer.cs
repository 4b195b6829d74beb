using System.Text;

namespace Formwork.Documents.Writing;

/// <summary>How a run of text is set, as far as that changes what it says.</summary>
[Flags]
internal enum Look
{
    Plain = 0,
    Raised = 1,
    Lowered = 2,
    Struck = 4,
    Hidden = 8,
}

/// <summary>Writes the text of any format that has paragraphs and tables, so that all of them read alike.</summary>
/// <param name="name">What an error calls the file.</param>
internal sealed class Composer(string name)
{
    private readonly Stack<StringBuilder> _outer = [];
    private StringBuilder _text = new();
    private bool _isStriking;

    public Omissions Omissions { get; init; } = new();

    /// <summary>The place that is written next.</summary>
    public int Mark => _text.Length;

    /// <summary>Whether a space here would be one too many.</summary>
    public bool IsAfterSpace => _text.Length == 0 || _text[^1] is ' ' or '\n';

    /// <summary>Struck text is left out, since it would run into what replaces it.</summary>
    public void Write(string text, Look look = Look.Plain)
    {
        if (look.HasFlag(Look.Hidden) || text.Length == 0)
        {
            return;
        }

        bool isStruck = look.HasFlag(Look.Struck) && !string.IsNullOrWhiteSpace(text);
        Omissions.Add("struck-out passage", isStruck && !_isStriking ? 1 : 0);
        if (isStruck)
        {
            _isStriking = true;
            _text.Append(char.IsWhiteSpace(text[^1]) || char.IsWhiteSpace(text[0]) ? (IsAfterSpace ? "" : " ") : "");
            return;
        }

        text = _isStriking && IsAfterSpace ? text.TrimStart(' ') : text;
        _isStriking &= text.Length == 0;
        int mark = Mark;
        Limits.CheckLength(_text.Append(text).Length, name);
        if ((look & (Look.Raised | Look.Lowered)) != 0)
        {
            Scripts.Shift(_text, mark, look.HasFlag(Look.Raised));
        }
    }

    /// <summary>Ends the line, unless it is empty.</summary>
    public void Line() => Break(1);

    /// <summary>Leaves an empty line, unless there is one.</summary>
    public void Paragraph() => Break(2);

    /// <summary>
    /// Ends the line even if it is empty, as an empty paragraph does, but leaves at most one empty line.
    /// </summary>
    public void Return() => Break(_text.Length > 0 && _text[^1] == '\n' ? 2 : 1);

    public void Heading(int level)
    {
        Paragraph();
        _text.Append('#', Math.Clamp(level, 1, 6)).Append(' ');
    }

    /// <summary>Adds the target of a link whose text began at a mark, unless that text spells it.</summary>
    public void Link(int mark, string? target)
    {
        if (target is not null)
        {
            mark = Math.Min(mark, Mark);
            int end = Mark;
            while (end > mark && char.IsWhiteSpace(_text[end - 1]))
            {
                end--;
            }

            string suffix = Links.Suffix(_text.ToString(mark, end - mark), target);
            _text.Insert(end, end == 0 || char.IsWhiteSpace(_text[end - 1]) ? suffix.TrimStart() : suffix);
        }
    }

    public void Table(IReadOnlyList<IReadOnlyList<TableCell>> rows)
    {
        Paragraph();
        foreach (string row in TableText.Rows(rows))
        {
            Write(row);
            Line();
        }

        Paragraph();
    }

    /// <summary>Starts a text of its own, such as a cell's, which <see cref="End"/> gives.</summary>
    public void Begin()
    {
        _outer.Push(_text);
        _text = new StringBuilder();
    }

    public string End()
    {
        string text = Trimmed();
        _text = _outer.Pop();
        return text;
    }

    /// <summary>What an action writes, as a text of its own.</summary>
    public string Capture(Action write)
    {
        Begin();
        write();
        return End();
    }

    public Document ToDocument(string? title = null) => new(title, Trimmed()) { Warnings = Omissions.Warnings };

    // A table's first cell may be empty, and its row then starts with a space.
    private string Trimmed()
    {
        string text = _text.ToString().TrimEnd();
        return text.TrimStart() is ['|', ..] && text.Contains(TableText.Separator, StringComparison.Ordinal)
            ? text.TrimStart('\n')
            : text.TrimStart();
    }

    private void Break(int lineFeeds)
    {
        while (_text.Length > 0 && _text[^1] is ' ' or '\t')
        {
            _text.Length--;
        }

        for (int count = 1; count <= lineFeeds && _text.Length >= count; count++)
        {
            _text.Append(_text[^count] == '\n' ? "" : "\n");
        }
    }
}
