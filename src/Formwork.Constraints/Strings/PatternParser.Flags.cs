using System.Text.RegularExpressions;
using static Formwork.Constraints.Strings.PatternSyntax;

namespace Formwork.Constraints.Strings;

// Inline flags and comments, and the anchors that depend on them.
internal sealed partial class PatternParser
{
    private static readonly CharSet LineFeed = CharSet.Of('\n');

    private RegexOptions _flags;

    private static Choice Boundary(CharSet letters, bool negated)
    {
        var word = new Character(letters);
        return new Choice([
            new Sequence([new Behind(letters, Negated: false), new Ahead(word, Negated: !negated)]),
            new Sequence([new Behind(letters, Negated: true), new Ahead(word, Negated: negated)]),
        ]);
    }

    private PatternSyntax? ReadAnchor()
    {
        bool byLine = _flags.HasFlag(RegexOptions.Multiline);
        if (Take("^"))
        {
            return byLine ? new Choice([Start, new Behind(LineFeed, Negated: false)]) : Start;
        }

        if (Take("$"))
        {
            return byLine ? new Choice([End, new Ahead(new Character(LineFeed), Negated: false)]) : End;
        }

        // Some dialects let \Z stand before a last line break, and all take a text without one.
        return Take("\\A") ? Start
            : Take("\\Z") || Take("\\z") ? End
            : Take("\\b") || Take("\\B")
                ? Boundary(_isDotNet ? AskDotNet(@"[\w\u200C\u200D]") : CharClasses.Word, _text[_position - 1] == 'B')
            : null;
    }

    /// <summary>Passes over comments, and over whitespace where the <c>x</c> flag ignores it.</summary>
    private void SkipComments()
    {
        bool isSpaced = _flags.HasFlag(RegexOptions.IgnorePatternWhitespace);
        while (!AtEnd)
        {
            if (Take("(?#"))
            {
                ReadUntil(')', "this comment is not closed");
            }
            else if (isSpaced && Take("#"))
            {
                _position = _text.IndexOf('\n', _position) is >= 0 and var end ? end : _text.Length;
            }
            else if (isSpaced && _text[_position] is ' ' or (>= '\t' and <= '\r'))
            {
                _position++;
            }
            else
            {
                return;
            }
        }
    }

    /// <summary>Takes an opening, letters such as <c>i-s</c> and a closer, or else takes nothing.</summary>
    private bool TakeFlags(string opening, string closer)
    {
        int start = _position;
        RegexOptions flags = _flags;
        bool sets = true;
        for (bool isOpen = Take(opening); isOpen && !AtEnd; _position++)
        {
            if (_position > start + opening.Length && Take(closer))
            {
                _flags = flags;
                return true;
            }

            RegexOptions? flag = _text[_position] switch
            {
                'i' => RegexOptions.IgnoreCase,
                'm' => RegexOptions.Multiline,
                's' => RegexOptions.Singleline,
                'x' => RegexOptions.IgnorePatternWhitespace,
                'n' or 'u' or '-' => RegexOptions.None,
                _ => null,
            };
            sets &= _text[_position] != '-';
            flags = sets ? flags | (flag ?? 0) : flags & ~(flag ?? 0);
            isOpen = flag is not null;
        }

        _position = start;
        return false;
    }

    private CharSet InAnyCase(CharSet set)
    {
        if (!_flags.HasFlag(RegexOptions.IgnoreCase))
        {
            return set;
        }

        return Weigh(CaseFolding.Fold(set), set.IsSingle ? 0 : CaseFolding.Weight);
    }
}
