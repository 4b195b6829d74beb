using System.Text.RegularExpressions;
using Formwork.Templates.Values;

namespace Formwork.Templates.Syntax;

/// <summary>
/// Cuts a template into tokens, with <c>trim_blocks</c> and <c>lstrip_blocks</c> on, as <c>transformers</c> has them.
/// </summary>
internal sealed partial class Lexer
{
    private const string Digits = "[0-9](?:_?[0-9])*";

    private readonly string _source;
    private readonly List<Token> _tokens = [];
    private int _offset;
    private int _line = 1;

    private Lexer(string source) => _source = source;

    private ReadOnlySpan<char> Rest => _source.AsSpan(_offset);

    public static List<Token> Read(string source)
    {
        source = source.Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n');
        var lexer = new Lexer(source.EndsWith('\n') ? source[..^1] : source);
        while (TagStart().Match(lexer._source, lexer._offset) is { Success: true } start)
        {
            lexer.ReadTag(start);
        }

        lexer.Add(TokenKind.Data, lexer.Rest.Length);
        lexer.Add(TokenKind.End, 0);
        return lexer._tokens;
    }

    [GeneratedRegex(@"\{[{%#][-+]?")]
    private static partial Regex TagStart();

    [GeneratedRegex(@"\G\s*raw\s*(?=-?%\})")]
    private static partial Regex RawStart();

    [GeneratedRegex(@"(\{%[-+]?)\s*endraw\s*(?=[-+]?%\})")]
    private static partial Regex RawEnd();

    [GeneratedRegex(@"[-+]?#\}")]
    private static partial Regex CommentEnd();

    [GeneratedRegex($@"\G(?<!\.){Digits}(?:(?:\.{Digits})?[eE][-+]?{Digits}|\.{Digits})")]
    private static partial Regex RealLiteral();

    [GeneratedRegex(@"\G(?:0[bB](?:_?[01])+|0[oO](?:_?[0-7])+|0[xX](?:_?[0-9a-fA-F])+|[1-9](?:_?[0-9])*|0(?:_?0)*)")]
    private static partial Regex IntegerLiteral();

    [GeneratedRegex(@"\G\w+")]
    private static partial Regex Name();

    [GeneratedRegex(@"\G(?://|\*\*|[=!<>]=|[-+/*%~\[\](){}<>=.:|,;])")]
    private static partial Regex Symbol();

    private void ReadTag(Match start)
    {
        ReadData(start.Index, start.Value);
        Skip(start.Length);
        if (start.Value[1] == '#')
        {
            Skip(Require(CommentEnd(), "A comment is never closed.").Index - _offset);
            TryClose("#}");
        }
        else if (start.Value[1] == '%' && RawStart().Match(_source, _offset) is { Success: true } raw)
        {
            Skip(raw.Length);
            TryClose("%}", trimsLine: false);
            Match end = Require(RawEnd(), "A raw block is never closed.");
            ReadData(end.Index, end.Groups[1].Value);
            Skip(end.Length);
            TryClose("%}");
        }
        else
        {
            Add(start.Value[1] == '%' ? TokenKind.BlockStart : TokenKind.OutputStart, 0);
            ReadCode(start.Value[1] == '%' ? "%}" : "}}");
        }
    }

    /// <summary>Reads the text up to a tag, less the whitespace that the tag's opening strips.</summary>
    private void ReadData(int end, string opening)
    {
        int kept = end;
        while (kept > _offset && Text.IsSpace(_source[kept - 1]) && (opening[^1] == '-' || _source[kept - 1] != '\n'))
        {
            kept--;
        }

        bool strips = opening[^1] == '-' || (opening is "{%" or "{#" && (kept == 0 || _source[kept - 1] == '\n'));
        Add(TokenKind.Data, (strips ? kept : end) - _offset);
        Skip(end - _offset);
    }

    private void ReadCode(string closing)
    {
        int line = _line;
        int brackets = 0;
        for (SkipSpace(); brackets > 0 || !TryClose(closing, trimsLine: closing != "}}"); SkipSpace())
        {
            if (Rest.IsEmpty)
            {
                throw new TemplateException(line, $"A tag is never closed with {closing}.");
            }

            if (Rest[0] is '"' or '\'')
            {
                (string text, int length) = StringLiteral.Read(Rest, _line);
                _tokens.Add(new Token(TokenKind.String, text, _line));
                Skip(length);
                continue;
            }

            brackets += Rest[0] is '(' or '[' or '{' ? 1 : 0;
            brackets -= Rest[0] is ')' or ']' or '}' ? 1 : 0;
            if (
                !TryAdd(TokenKind.Real, RealLiteral())
                && !TryAdd(TokenKind.Integer, IntegerLiteral())
                && !TryAdd(TokenKind.Name, Name())
                && !TryAdd(TokenKind.Symbol, Symbol())
            )
            {
                throw new TemplateException(_line, $"The character U+{(int)Rest[0]:X4} has no meaning within a tag.");
            }
        }

        Add(TokenKind.TagEnd, 0);
    }

    /// <summary>Passes a tag's end, if it comes next, and the whitespace that it strips.</summary>
    private bool TryClose(string closing, bool trimsLine = true)
    {
        char sign = Rest is ['-', ..] || (Rest is ['+', ..] && trimsLine) ? Rest[0] : ' ';
        int start = sign == ' ' ? 0 : 1;
        if (!Rest[start..].StartsWith(closing, StringComparison.Ordinal))
        {
            return false;
        }

        Skip(start + closing.Length);
        if (sign == '-')
        {
            SkipSpace();
        }
        else if (sign == ' ' && trimsLine && Rest is ['\n', ..])
        {
            Skip(1);
        }

        return true;
    }

    private Match Require(Regex pattern, string fault) =>
        pattern.Match(_source, _offset) is { Success: true } match ? match : throw new TemplateException(_line, fault);

    private bool TryAdd(TokenKind kind, Regex pattern)
    {
        Match match = pattern.Match(_source, _offset);
        if (match.Success)
        {
            Add(kind, match.Length);
        }

        return match.Success;
    }

    private void Add(TokenKind kind, int length)
    {
        if (length > 0 || kind != TokenKind.Data)
        {
            _tokens.Add(new Token(kind, _source.Substring(_offset, length), _line));
            Skip(length);
        }
    }

    private void SkipSpace()
    {
        while (!Rest.IsEmpty && Text.IsSpace(Rest[0]))
        {
            Skip(1);
        }
    }

    private void Skip(int length)
    {
        _line += Rest[..length].Count('\n');
        _offset += length;
    }
}
