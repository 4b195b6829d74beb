using System.Collections.Frozen;
using System.Text;
using System.Text.Unicode;
using System.Xml.Linq;
using Formwork.Documents.Html;
using Formwork.Documents.Parsing;
using Formwork.Documents.Writing;
using Formwork.Text;

namespace Formwork.Documents.Office;

/// <summary>Reads an RTF file, or the HTML that Outlook has wrapped in one.</summary>
internal sealed class RtfText
{
    private static readonly FrozenSet<string> Unread = (
        "colortbl stylesheet info listtable listoverridetable revtbl filetbl xe tc objdata nonshppict sn "
        + "ftnsep ftnsepc aftnsep aftnsepc nonesttables shprslt falt fname panose mmathPict"
    )
        .Split(' ')
        .ToFrozenSet();

    /// <summary>Groups that are marked as safe to pass over, but have text.</summary>
    private static readonly FrozenSet<string> Wanted =
        "fldinst htmltag shpinst shppict footnote annotation formfield ffl moMath".Split(' ').ToFrozenSet();

    private static readonly FrozenDictionary<string, string> Signs = (
        "tab \t,emdash —,endash –,bullet •,lquote ‘,rquote ’,ldblquote “,rdblquote ”,~ \u00A0,_ -,emspace \u00A0,"
        + "enspace \u00A0,qmspace \u00A0,nestcell \t"
    )
        .Split(',')
        .ToFrozenDictionary(sign => sign.Split(' ')[0], sign => sign.Split(' ')[1]);

    private static readonly FrozenDictionary<int, int> CodePages = new Dictionary<int, int>
    {
        [77] = 10000,
        [128] = 932,
        [129] = 949,
        [134] = 936,
        [136] = 950,
        [161] = 1253,
        [162] = 1254,
        [163] = 1258,
        [177] = 1255,
        [178] = 1256,
        [186] = 1257,
        [204] = 1251,
        [222] = 874,
        [238] = 1250,
    }.ToFrozenDictionary();

    private readonly Composer _out;
    private readonly RtfTable _table = new();
    private readonly Stack<Group> _outer = [];
    private readonly Dictionary<int, (string Name, int? CodePage)> _fonts = [];
    private readonly List<byte> _bytes = [];
    private readonly List<string> _notes = [];
    private Group _group = new();
    private StringBuilder? _html;
    private int _codePage = 1252;

    /// <summary>How many tokens still stand in for the last Unicode character, for older programs.</summary>
    private int _standIns;
    private bool _isOptional;
    private bool _isFirstWord;
    private bool _isInCell;

    private RtfText(Source source) => _out = new Composer(source.Name);

    private enum Use
    {
        Text,
        Nothing,
        Fonts,
        Code,
        Choices,
        Html,

        /// <summary>A shape's settings, among which may be a group of text.</summary>
        Shape,
    }

    public static Document Read(Source source)
    {
        var text = new RtfText(source);
        foreach (RtfToken token in RtfTokens.Of(source.Bytes))
        {
            text.Step(token);
            if (token.Kind == RtfKind.Close && text._outer.Count == 0)
            {
                text.EndTable();
                text._out.Paragraph();
                text._out.Write(string.Join('\n', text._notes));
                return text._html is null ? text._out.ToDocument() : HtmlText.Read(text._html.ToString(), source);
            }
        }

        throw new InvalidDataException("It ends within a group.");
    }

    private void Step(RtfToken token)
    {
        if (_standIns > 0 && token.Kind is RtfKind.Byte or RtfKind.Word)
        {
            _standIns--;
        }
        else if (token.Kind == RtfKind.Byte)
        {
            _bytes.AddRange(_group.Use is Use.Nothing or Use.Shape ? [] : [(byte)token.Number!]);
        }
        else
        {
            Flush();
            _standIns = 0;
            if (token.Kind == RtfKind.Open)
            {
                _outer.Push(_group);
                _group = _group with { Closing = null };
            }
            else if (token.Kind == RtfKind.Close)
            {
                _group.Closing?.Invoke();
                _group = _outer.Pop();
            }
            else if (_group.Use != Use.Nothing && !Begin(token.Word) && !Set(token.Word, token.Number))
            {
                Do(token.Word, token.Number);
            }

            (_isOptional, _isFirstWord) = (token.Word == "*", token.Kind == RtfKind.Open);
        }
    }

    /// <summary>Takes a word that says what its group is.</summary>
    private bool Begin(string word)
    {
        Group? group = word switch
        {
            _ when Unread.Contains(word) || (_isOptional && !Wanted.Contains(word)) => _group with
            {
                Use = Use.Nothing,
            },
            "moMath" when _group.Use == Use.Text => BeginEquation(),
            ['m', _, ..] when _group.Equation is { } outer && _isFirstWord => BeginPart(word[1..], outer),
            "pict" or "annotation" => _group with { Use = Use.Nothing },
            "fonttbl" => _group with { Use = Use.Fonts },
            "fldinst" => _group with { Use = Use.Code },
            "ffl" => _group with { Use = Use.Choices },
            "htmltag" => _group with { Use = Use.Html },
            "shpinst" => _group with { Use = Use.Shape },
            "shptxt" => _group with { Use = Use.Text, Closing = _out.Line },
            "field" => _group with { Field = new Field(_out.Mark), Closing = EndField },
            "footnote" => _group with { Look = Look.Plain, IsInNote = true, Closing = () => _notes.Add(_out.End()) },
            _ => null,
        };
        _out.Omissions.Add(word == "pict" ? "picture" : "comment", word is "pict" or "annotation" ? 1 : 0);
        if (word == "footnote")
        {
            _out.Begin();
        }

        _group = group ?? _group;
        return group is not null;
    }

    // An equation is the elements of a DOCX file's, each as a group whose first word is its name after an m.
    private Group BeginEquation()
    {
        var equation = new XElement("oMath");
        EnterOrLeaveTable();
        return _group with { Equation = equation, Closing = () => _out.Write(Equations.Write(equation)) };
    }

    private Group BeginPart(string name, XElement outer)
    {
        var part = new XElement(name);
        outer.Add(part);
        return _group with { Equation = part };
    }

    /// <summary>Takes a word that says how the following text is set.</summary>
    private bool Set(string word, int? number)
    {
        Group With(Look look) => _group with { Look = number == 0 ? _group.Look & ~look : _group.Look | look };
        Group? group = word switch
        {
            "plain" => _group with { Look = Look.Plain, Font = null },
            "pard" => _group with { IsInTable = false },
            "intbl" => _group with { IsInTable = true },
            "strike" or "striked" => With(Look.Struck),
            "v" or "deleted" => With(Look.Hidden),
            "super" => With(Look.Raised),
            "sub" => With(Look.Lowered),
            "up" => _group with { Look = number >= 6 ? _group.Look | Look.Raised : _group.Look & ~Look.Raised },
            "dn" => _group with { Look = number >= 4 ? _group.Look | Look.Lowered : _group.Look & ~Look.Lowered },
            "nosupersub" => _group with { Look = _group.Look & ~(Look.Raised | Look.Lowered) },
            "f" => _group with { Font = number },
            "uc" => _group with { StandIns = number ?? 1 },
            "htmlrtf" => _group with { IsOnlyRtf = number != 0 },
            _ => null,
        };
        _group = group ?? _group;
        return group is not null;
    }

    private void Do(string word, int? number)
    {
        switch (word)
        {
            case "ansicpg" or "mac" or "pc" or "pca":
                _codePage = word switch
                {
                    "mac" => 10000,
                    "pc" => 437,
                    "pca" => 850,
                    _ => number ?? _codePage,
                };
                break;
            case "fromhtml":
                _html = new StringBuilder();
                break;
            case "fcharset" when _group.Font is { } font:
                _fonts[font] = ("", CodePages.TryGetValue(number ?? 0, out int page) ? page : null);
                break;
            case "u":
                Write(((char)(number ?? '?')).ToString(), isCode: false);
                _standIns = _group.StandIns;
                break;
            case "par" or "line" or "sect" or "page" or "nestrow":
                Write("\n", isCode: false);
                break;
            case "chftn":
                _out.Write(Numerals.Write(_notes.Count + 1, "1"), Look.Raised);
                break;
            case "cell" when _html is null && !_group.IsInNote:
                _table.AddCell(_isInCell ? _out.End() : "");
                _isInCell = false;
                break;
            case "row" when _html is null:
                _table.EndRow();
                break;
            case "ffres" or "ffdefres" when _group.Field is { } field:
                // 25 stands for the default.
                field.Choice = number is not 25 && (word == "ffres" || field.Choice is null) ? number : field.Choice;
                break;
            case var _ when Signs.TryGetValue(word, out string? sign):
                Write(sign, isCode: false);
                break;
            default:
                _table.Describe(word, number);
                break;
        }
    }

    private void Flush()
    {
        if (_bytes.Count > 0)
        {
            (string? name, int? page) = _fonts.GetValueOrDefault(_group.Font ?? -1);
            bool isCode = _group.Use == Use.Text && SymbolFont.Named(name) is not null;
            Encoding encoding = (isCode ? null : TextDecoder.FindEncoding($"cp{page ?? _codePage}")) ?? Encoding.Latin1;
            // An editor or a template may have put UTF-8 into it, which Western text never is by chance.
            byte[] bytes = [.. _bytes];
            Write(
                (encoding.CodePage == 1252 && Utf8.IsValid(bytes) ? Encoding.UTF8 : encoding).GetString(bytes),
                isCode
            );
            _bytes.Clear();
        }
    }

    private void Write(string text, bool isCode)
    {
        (string? name, int? page) = _fonts.GetValueOrDefault(_group.Font ?? -1);
        switch (_group.Use)
        {
            case Use.Fonts when _group.Font is { } font:
                _fonts[font] = (name + text, page);
                break;
            case Use.Code:
                _group.Field?.Code += text;
                break;
            case Use.Choices:
                _group.Field?.Choices.Add(text);
                break;
            case Use.Html or Use.Text when _html is not null:
                _html.Append(_group.Use == Use.Html || !_group.IsOnlyRtf ? text : "");
                break;
            case Use.Text when _group.Equation is { } part:
                part.SetAttributeValue("val", text.Trim());
                part.Add(new XElement("t", text));
                break;
            case Use.Text:
                EnterOrLeaveTable();
                if (text == "\n")
                {
                    _out.Return();
                }
                else
                {
                    _out.Write(
                        SymbolFont.Spell(text, isCode || text[0] >= '\uF000' ? SymbolFont.Named(name) : null),
                        _group.Look
                    );
                }

                break;
        }
    }

    private void EnterOrLeaveTable()
    {
        if (_group.IsInNote)
        {
            return;
        }

        if (_group.IsInTable && !_isInCell)
        {
            _out.Begin();
            _isInCell = true;
            _group.Field?.Mark = 0;
        }
        else if (!_group.IsInTable && !_isInCell && !_table.IsEmpty)
        {
            EndTable();
        }
    }

    private void EndTable()
    {
        if (_isInCell)
        {
            _table.AddCell(_out.End());
            _isInCell = false;
        }

        if (!_table.IsEmpty)
        {
            _out.Table(_table.Take());
        }
    }

    private void EndField()
    {
        Field field = _group.Field!;
        if (field.Code.Contains("FORMCHECKBOX", StringComparison.Ordinal))
        {
            Write(field.Choice == 1 ? "[x] " : "[ ] ", isCode: false);
        }
        else if (field.Choices.ElementAtOrDefault(field.Choice ?? 0) is { } chosen && _out.Mark == field.Mark)
        {
            Write(chosen, isCode: false);
        }
        else if (_html is null && _out.Mark != field.Mark)
        {
            _out.Link(field.Mark, Links.OfField(field.Code));
        }
    }

    /// <summary>What holds within a pair of braces.</summary>
    private sealed record Group
    {
        public Use Use { get; init; }

        public Look Look { get; init; }

        public int? Font { get; init; }

        public int StandIns { get; init; } = 1;

        public bool IsInTable { get; init; }

        public bool IsInNote { get; init; }

        /// <summary>Whether its text is only for programs that do not unwrap the HTML.</summary>
        public bool IsOnlyRtf { get; init; }

        public Field? Field { get; init; }

        /// <summary>The part of an equation that it is.</summary>
        public XElement? Equation { get; init; }

        /// <summary>What is done at its end.</summary>
        public Action? Closing { get; init; }
    }

    private sealed class Field(int mark)
    {
        /// <summary>Where its result begins.</summary>
        public int Mark { get; set; } = mark;

        public string Code { get; set; } = "";

        public List<string> Choices { get; } = [];

        public int? Choice { get; set; }
    }
}
