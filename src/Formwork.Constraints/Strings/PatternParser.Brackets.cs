namespace Formwork.Constraints.Strings;

// Classes in brackets. The forms of other dialects are taken only where ECMA-262 would be left with a lone ']'.
internal sealed partial class PatternParser
{
    private CharSet ReadClass()
    {
        if (++_depth > Limits.PatternDepth)
        {
            throw Fault($"classes are nested more than {Limits.PatternDepth} deep", "Flatten them.");
        }

        bool negated = Take("^");
        List<(int First, int Last)> ranges = [];
        HashSet<CharSet> classes = [];
        CharSet? kept = null;
        if (StartsWithBracket())
        {
            Add(One(_text[_position++]));
        }

        while (!Take("]"))
        {
            if (ranges.Count > 0 && (kept = ReadOperand()) is not null)
            {
                continue;
            }

            var first = ReadClassMember();
            if (_text.AsSpan(_position) is not ['-', not ']', ..] || OperatorLength() > 0)
            {
                Add(first);
                continue;
            }

            _position++;
            var last = ReadClassMember();
            if (first.Single is int from && last.Single is int to)
            {
                ranges.Add(
                    from <= to
                        ? (from, to)
                        : throw Fault(
                            "this range is out of order",
                            "Put the lower end first, or write '\\-' for a hyphen."
                        )
                );
            }
            else
            {
                Add(first);
                Add(One('-'));
                Add(last);
            }
        }

        _depth--;
        CharSet set = InAnyCase(CharSet.FromRanges(ranges));
        set = negated ? set.Complement() : set;
        return Weigh(kept is null ? set : set.Intersect(kept));

        void Add((CharSet Set, int? Single) member)
        {
            if (member.Single is int single)
            {
                ranges.Add((single, single));
            }
            else if (classes.Add(member.Set))
            {
                ranges.AddRange(member.Set.Ranges());
            }
        }
    }

    private (CharSet Set, int? Single) ReadClassMember() =>
        AtEnd ? throw Fault("a character class is not closed", "Add ']'.")
        : Take("\\") ? ReadEscape(inClass: true)
        : ReadPosixClass() is { } set ? (set, null)
        : One(ReadCodePoint());

    /// <summary>Whether a class starts with the sign ']' itself, as in <c>[^]]</c>.</summary>
    private bool StartsWithBracket() =>
        _text.AsSpan(_position) is [']', ..] && NextBracket(_position + 1) is >= 0 and var next && _text[next] == ']';

    private CharSet? ReadPosixClass()
    {
        ReadOnlySpan<char> rest = _text.AsSpan(_position);
        int start = rest.StartsWith("[:^") ? 3 : 2;
        int length = rest.StartsWith("[:") ? rest[start..].IndexOfAnyExceptInRange('a', 'z') : 0;
        if (length <= 0 || !rest[(start + length)..].StartsWith(":]"))
        {
            return null;
        }

        string name = rest.Slice(start, length).ToString();
        _position += start + length + 2;
        CharSet set = CharClasses.Posix(name)
            ?? throw Fault($"the POSIX class '{name}' is unknown", "Name one such as 'alpha', or list its characters.");
        return start == 3 ? set.Complement() : set;
    }

    /// <summary>
    /// What a class keeps of its members, if it ends with <c>-[…]</c>, <c>--[…]</c> or <c>&amp;&amp;[…]</c>.
    /// </summary>
    private CharSet? ReadOperand()
    {
        int length = OperatorLength();
        if (length == 0)
        {
            return null;
        }

        bool subtracts = _text[_position] == '-';
        _position += length;
        CharSet operand = ReadClass();
        return _text.AsSpan(_position) is not [']', ..]
                ? throw Fault("a class within a class must come last", "Add ']' after it.")
            : subtracts ? operand.Complement()
            : operand;
    }

    /// <summary>The length of such an operator with its bracket, or zero.</summary>
    private int OperatorLength()
    {
        ReadOnlySpan<char> rest = _text.AsSpan(_position);
        int length =
            rest.StartsWith("-[") ? 2
            : rest.StartsWith("--[") || rest.StartsWith("&&[") ? 3
            : 0;
        int end = length == 0 ? -1 : NextBracket(_position + length, "]");
        return end > _position + length && _text.AsSpan(end).StartsWith("]]") ? length : 0;
    }

    /// <summary>The position of the next bracket that is not escaped, or -1.</summary>
    private int NextBracket(int position, string brackets = "[]")
    {
        int start = position;
        while (position < _text.Length && !brackets.Contains(_text[position], StringComparison.Ordinal))
        {
            position += _text[position] == '\\' ? 2 : 1;
        }

        Weigh(CharSet.All, position - start);
        return position < _text.Length ? position : -1;
    }
}
