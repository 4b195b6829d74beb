using System.Text.RegularExpressions;
using static Formwork.Constraints.Strings.PatternSyntax;

namespace Formwork.Constraints.Strings;

/// <summary>
/// Parses ECMA-262 patterns as the <c>u</c> flag reads them, on code points. Like browsers without that flag, it also
/// takes a needlessly escaped sign and a lone brace or bracket as themselves, since real schemas are full of them.
/// What that flag rejects and other dialects give one meaning, such as <c>(?i)</c> or <c>{,3}</c>, has that meaning.
/// </summary>
internal sealed partial class PatternParser
{
    private readonly string _text;
    private readonly bool _isDotNet;
    private int _position;
    private int _depth;
    private int _setBounds;

    private PatternParser(string text, bool isDotNet) => (_text, _isDotNet) = (text, isDotNet);

    private bool AtEnd => _position == _text.Length;

    /// <exception cref="UnenforceableException">The pattern is malformed, or describes no regular language.</exception>
    public static PatternSyntax Parse(string text, bool isDotNet)
    {
        var parser = new PatternParser(text, isDotNet);
        PatternSyntax pattern = parser.ReadChoice();
        return parser.AtEnd
            ? pattern
            : throw parser.Fault("this ')' closes no group", "Write '\\)' for the sign itself.");
    }

    private PatternSyntax ReadChoice()
    {
        List<PatternSyntax> options = [ReadSequence()];
        while (Take("|"))
        {
            options.Add(ReadSequence());
        }

        return options.Count == 1 ? options[0] : new Choice([.. options]);
    }

    private PatternSyntax ReadSequence()
    {
        List<PatternSyntax> parts = [];
        for (SkipComments(); !AtEnd && _text[_position] is not ('|' or ')'); SkipComments())
        {
            if (!TakeFlags("(?", ")"))
            {
                parts.Add(ReadAnchor() ?? ReadRepeat(ReadAtom()));
            }
        }

        return parts.Count == 1 ? parts[0] : new Sequence([.. parts]);
    }

    private PatternSyntax ReadRepeat(PatternSyntax body)
    {
        SkipComments();
        if (ReadCounts() is not var (min, max))
        {
            return body;
        }

        // Laziness changes which match is found, never whether there is one.
        Take("?");
        return min <= max
            ? new Repeat(body, min, max)
            : throw Fault("the counts of this repeat are out of order", "Put the smaller first.");
    }

    private (int Min, int Max)? ReadCounts()
    {
        int start = _position;
        // To .NET alone, {,3} is plain text.
        if (
            Take("{")
            && (ReadCount() ?? (!_isDotNet && _text.AsSpan(_position) is [',', >= '0' and <= '9', ..] ? 0 : null))
                is int min
        )
        {
            int max = Take(",") ? ReadCount() ?? Unbounded : min;
            if (Take("}"))
            {
                return (min, max);
            }
        }

        _position = start;
        return Take("*") ? (0, Unbounded)
            : Take("+") ? (1, Unbounded)
            : Take("?") ? (0, 1)
            : null;
    }

    private int? ReadCount()
    {
        long? count = null;
        while (!AtEnd && char.IsAsciiDigit(_text[_position]))
        {
            count = Math.Min(Unbounded - 1, ((count ?? 0) * 10) + (_text[_position++] - '0'));
        }

        return (int?)count;
    }

    private PatternSyntax ReadAtom()
    {
        if (ReadCounts() is not null)
        {
            throw Fault("there is nothing to repeat", "Put '\\' before the sign to match the sign itself.");
        }

        return Take("(") ? ReadGroup()
            : _isDotNet ? ReadDotNetAtom()
            : new Character(
                Take("[") ? ReadClass()
                : Take(".")
                    ? _flags.HasFlag(RegexOptions.Singleline) ? CharSet.All
                        : CharClasses.Dot
                : InAnyCase(Take("\\") ? ReadEscape(inClass: false).Set : CharSet.Of(ReadCodePoint()))
            );
    }

    private PatternSyntax ReadGroup()
    {
        if (Take("?=") || Take("?!"))
        {
            bool negated = _text[_position - 1] == '!';
            return new Ahead(ReadGroupBody(), negated);
        }

        if (Take("?<=") || Take("?<!"))
        {
            bool negated = _text[_position - 1] == '!';
            return LookBehind(ReadGroupBody(), negated);
        }

        RegexOptions outer = _flags;
        if (Take("?<") || Take("?P<") || Take("?'"))
        {
            ReadUntil(_text[_position - 1] == '<' ? '>' : '\'', "this group's name is not closed");
        }
        else if (!Take("?:") && !TakeFlags("?", ":") && Take("?"))
        {
            throw Fault(
                "this '(?' extension is not supported",
                "Use plain groups, looks, and the flags i, m, s and x."
            );
        }

        PatternSyntax body = ReadGroupBody();
        _flags = outer;
        return body;
    }

    private PatternSyntax LookBehind(PatternSyntax body, bool negated)
    {
        switch (body)
        {
            case Character character:
                return new Behind(character.Set, negated);
            case Behind behind:
                return behind with { Negated = behind.Negated != negated };
            case Choice choice:
                PatternSyntax[] looks = Array.ConvertAll(choice.Options, option => LookBehind(option, negated));
                return negated ? new Sequence(looks) : new Choice(looks);
            default:
                throw Fault(
                    "a look-behind of more than one character cannot be enforced",
                    "Match that text instead, or use a look-ahead."
                );
        }
    }

    private PatternSyntax ReadGroupBody()
    {
        if (++_depth > Limits.PatternDepth)
        {
            throw Fault($"groups are nested more than {Limits.PatternDepth} deep", "Flatten them.");
        }

        RegexOptions outer = _flags;
        PatternSyntax body = ReadChoice();
        (_flags, _depth) = (outer, _depth - 1);
        return Take(")") ? body : throw Fault("a group is not closed", "Add ')'.");
    }

    private string ReadUntil(char closer, string fault)
    {
        int end = _text.IndexOf(closer, _position);
        if (end < 0)
        {
            throw Fault(fault, $"Add '{closer}'.");
        }

        string content = _text[_position..end];
        _position = end + 1;
        return content;
    }

    private int ReadCodePoint()
    {
        int character = char.IsSurrogatePair(_text, _position)
            ? char.ConvertToUtf32(_text, _position)
            : _text[_position];
        _position += character > char.MaxValue ? 2 : 1;
        return character;
    }

    private bool Take(string expected)
    {
        bool found = _text.AsSpan(_position).StartsWith(expected);
        _position += found ? expected.Length : 0;
        return found;
    }

    private UnenforceableException Fault(string cause, string remedy) =>
        new($"at character {_position} of the pattern, {cause}. {remedy}");
}
