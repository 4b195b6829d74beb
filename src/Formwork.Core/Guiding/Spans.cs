using System.Text;
using Formwork.Formats;
using static Formwork.Fields.InputText;

namespace Formwork.Guiding;

/// <summary>
/// All the spans of a text as one trail, with a space for each run of white space. Values mostly start and end where
/// a line, a cell, a phrase or a name does, and the weights say by how much.
/// </summary>
internal sealed class Spans
{
    private const float AtMark = 0.3f;
    private const float AtName = 0.3f;
    private const float AtWord = 0.02f;

    private readonly string _text;
    private readonly SpanKind _kind;

    // Whether a name is wanted, and the line under way is prose, in which only capitals set one apart.
    private bool _seeksNames;

    /// <param name="text">The text.</param>
    /// <param name="kind">What the spans are for.</param>
    public Spans(string text, SpanKind kind)
    {
        (_text, _kind) = (text, kind);
        Trail = Lay(text, kind);
    }

    public Trail Trail { get; }

    /// <summary>Where spans start, on the trail and in the text.</summary>
    public List<(int Position, int Index, float Weight)> Starts { get; } = [];

    private Trail Lay(string text, SpanKind kind)
    {
        var bytes = new List<byte>(text.Length);
        var ends = new List<float>(text.Length);
        var passes = new List<float>(text.Length);
        for (int index = 0, next; index < text.Length; index = next)
        {
            bool isSpace = char.IsWhiteSpace(text[index]);
            _seeksNames = !isSpace && IsLineStart(index) ? kind != SpanKind.Prose && IsProse(index) : _seeksNames;
            next = isSpace ? SkipSpace(index) : index + (char.IsSurrogatePair(text, index) ? 2 : 1);
            if (!isSpace && WeighStart(index) is > 0 and float start)
            {
                Starts.Add((bytes.Count, index, start));
            }

            (float end, float pass) =
                isSpace ? WeighSpace(index, next)
                : kind == SpanKind.Item && text[index] is ',' or ';' && !IsInWord(At(index + 1)) ? (1, AtMark)
                : (WeighEnd(index), 1);
            foreach (byte unit in Encoding.UTF8.GetBytes(isSpace ? " " : JsonText.Quote(text[index..next])[1..^1]))
            {
                bytes.Add(unit);
                ends.Add(end);
                passes.Add(pass);
                (end, pass) = (0, 1);
            }
        }

        return new Trail([.. bytes], [.. ends, 1], [.. passes]);
    }

    private char At(int index) => (uint)index < _text.Length ? _text[index] : '\n';

    private int SkipSpace(int index)
    {
        while (index < _text.Length && char.IsWhiteSpace(_text[index]))
        {
            index++;
        }

        return index;
    }

    private int SkipWord(int index)
    {
        while (!char.IsWhiteSpace(At(index)))
        {
            index++;
        }

        return index;
    }

    private bool IsLineStart(int index) => _text.AsSpan(0, index).TrimEnd(" \t") is [] or [.., '\n'];

    /// <summary>Whether most of a line's words, and more than a few, start with a small letter.</summary>
    private bool IsProse(int start)
    {
        (int words, int small) = (0, 0);
        for (int index = start; At(index) != '\n' && words < 40; index++)
        {
            bool startsWord = char.IsWhiteSpace(At(index - 1)) && char.IsLetter(At(index));
            (words, small) = (words + (startsWord ? 1 : 0), small + (startsWord && char.IsLower(At(index)) ? 1 : 0));
        }

        return small >= 3 && 5 * small >= 2 * words;
    }

    /// <summary>Whether a small word such as "of" stands here, and a name goes on after it.</summary>
    private bool IsJoint(int index) =>
        _text[index..SkipWord(index)] is "of" or "de" or "van" or "von" or "for"
        && char.IsUpper(At(SkipWord(index) + 1));

    private bool IsInName(int index)
    {
        while (IsInWord(At(index - 1)))
        {
            index--;
        }

        return char.IsUpper(At(index));
    }

    private float WeighStart(int index)
    {
        if (!char.IsLetterOrDigit(At(index)) && !(At(index) is '+' or '(' or '$' or '€' or '£' or '#'))
        {
            return 0;
        }

        if (IsInWord(At(index - 1)) && IsInWord(At(index)))
        {
            return 0;
        }

        int before = index - 1;
        while (At(before) is ' ' or '\t' or '*' or '#' or '"' or '“')
        {
            before--;
        }

        bool isLabel =
            _text.AsSpan(index, Math.Min(24, _text.Length - index)) is var rest
            && rest.IndexOfAny(":\n|,") is >= 0 and int mark
            && rest[mark..] is [':', ' ' or '\n', ..];
        float weight = At(before) switch
        {
            '\n' when char.IsLower(At(index)) && At(before - 1) != '\n' => AtWord,
            '\n' or '|' or '•' or '·' => 1,
            ',' or ';' when _kind == SpanKind.Item && before < index - 1 => 1,
            ':' when before < index - 1 || !char.IsDigit(At(before - 1)) => 1,
            ',' or ';' or '.' or '-' or '–' or '—' or ')' when before < index - 1 => AtMark,
            '(' => AtMark,
            _ when before == index - 1 => AtWord,
            _ => char.IsUpper(At(index)) && !IsInName(before) ? AtName : AtWord,
        };
        if (_seeksNames && char.IsUpper(At(index)) && (!IsInWord(At(before)) || !IsInName(before)))
        {
            // Any word has a capital where a sentence starts.
            return At(before) is not ('\n' or '.' or '!' or '?') || char.IsUpper(At(SkipSpace(SkipWord(index))))
                ? 1
                : AtName;
        }

        return isLabel ? weight * AtWord : weight;
    }

    /// <summary>Before a character that is no white space.</summary>
    private float WeighEnd(int index) =>
        char.IsWhiteSpace(At(index - 1)) || (IsInWord(At(index - 1)) && IsInWord(At(index))) ? 0
        : At(index) is ',' or ';' or '.' or ')' or '!' or '?' or '"' or '”' or '*' && !IsInWord(At(index + 1))
            ? (At(index) is ';' || (_seeksNames && IsInName(index - 1)) ? 1 : AtMark)
        : IsBracketedCode(index) ? 1
        : AtWord / 4;

    /// <summary>A number or a year in brackets is said about a name, and is seldom a part of it.</summary>
    private bool IsBracketedCode(int index) =>
        At(index) == '('
        && _text.AsSpan(index, Math.Min(24, _text.Length - index)) is var aside
        && aside[..(aside.IndexOf(')') + 1)].ContainsAnyInRange('0', '9');

    private (float End, float Pass) WeighSpace(int index, int next)
    {
        int breaks = _text.AsSpan(index..next).Count('\n');
        (char last, char following) = (At(index - 1), At(next));
        if (following == '|' || next == _text.Length)
        {
            return (1, AtWord / 4);
        }

        if (
            _seeksNames
            && breaks == 0
            && (
                IsInWord(last)
                    ? IsInName(index - 1) && !char.IsUpper(following) && following != '&' && !IsJoint(next)
                    : last is '.' or ','
            )
        )
        {
            return (IsInWord(last) ? 1 : AtMark, AtMark / 3);
        }

        if (last is ',' or '&' or ':' or '-')
        {
            return (breaks > 0 && last == ',' ? AtWord : AtWord / 4, 1);
        }

        if (breaks > 0)
        {
            return breaks > 1 ? (1, AtWord)
                : char.IsLower(following) ? (AtWord, 1)
                : IsWrapped(index) ? (last == '.' ? 1 : AtMark, 1)
                : (1, AtMark / 3);
        }

        if (IsBracketedCode(next))
        {
            return (1, AtMark / 3);
        }

        return last is '.' or ')' || following is '(' or '–' or '—' or '-' ? (AtMark, 1)
            : IsInName(index - 1) && char.IsLower(following) ? (AtName, 1)
            : (AtWord, 1);
    }

    /// <summary>Whether the line that ends here is so long that it was likely broken only for want of room.</summary>
    private bool IsWrapped(int end) => end > 60 && !_text.AsSpan(end - 60, 60).Contains('\n');
}

internal enum SpanKind
{
    /// <summary>A name, a line or a cell.</summary>
    Phrase,

    /// <summary>The same as an item of a list, which a comma parts from the next.</summary>
    Item,

    /// <summary>One or more sentences.</summary>
    Prose,
}
