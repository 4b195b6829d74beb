using System.Text.RegularExpressions;
using static Formwork.Constraints.Strings.PatternSyntax;

namespace Formwork.Constraints.Strings;

// The characters of a .NET pattern. What each class or escape holds is asked of .NET itself.
internal sealed partial class PatternParser
{
    /// <summary>Asking takes about as long as reading this many ends of ranges.</summary>
    private const int AskingWeight = 4000;

    private readonly Dictionary<(string Atom, RegexOptions Flags), CharSet> _asked = [];

    private string EveryUnit => field ??= string.Create(char.MaxValue + 1, 0, static (units, _) =>
        {
            for (int unit = 0; unit < units.Length; unit++)
            {
                units[unit] = (char)unit;
            }
        });

    private PatternSyntax ReadDotNetAtom()
    {
        int start = _position;
        int first = ReadCodePoint();
        if (first > char.MaxValue)
        {
            // A character's first unit is read as the character itself, and its second as any surrogate.
            return new Sequence([new Character(CharSet.Of(first)), new Character(CharSet.Surrogates)]);
        }

        if (first == '[')
        {
            SkipDotNetClass();
        }
        else if (first == '\\')
        {
            SkipDotNetEscape();
        }
        else if (first != '.' && !_flags.HasFlag(RegexOptions.IgnoreCase))
        {
            return new Character(CharSet.Of(first));
        }

        return new Character(AskDotNet(_text[start.._position]));
    }

    private void SkipDotNetClass()
    {
        Take("^");
        for (int open = 1, first = _position; open > 0;)
        {
            if (_position > first && Take("-["))
            {
                Take("^");
                (open, first) = (open + 1, _position);
            }
            else if (_position > first && Take("]"))
            {
                open--;
            }
            else
            {
                Take("\\");
                _position += AtEnd ? throw Fault("a character class is not closed", "Add ']'.") : 1;
            }
        }
    }

    private void SkipDotNetEscape()
    {
        char letter = AtEnd ? throw UnfinishedEscape() : _text[_position++];
        switch (letter)
        {
            case 'p' or 'P':
                ReadUntil('}', "this property's name is not closed");
                break;
            case 'x' or 'u':
                ReadHex(letter == 'x' ? 2 : 4);
                break;
            case 'c' when !AtEnd:
                _position++;
                break;
            case '0':
                for (int end = _position + 2; _position < end && !AtEnd && _text[_position] is >= '0' and <= '7';)
                {
                    _position++;
                }

                break;
            case (>= '1' and <= '9') or 'k':
                throw BackReference();
            case 'G':
                throw Fault("'\\G' cannot be enforced", "Write '^' for the start.");
        }
    }

    private CharSet AskDotNet(string atom)
    {
        RegexOptions flags = _flags & (RegexOptions.IgnoreCase | RegexOptions.Singleline);
        if (_asked.TryGetValue((atom, flags), out CharSet? known))
        {
            return known;
        }

        List<(int First, int Last)> ranges = [];
        try
        {
            var runs = new Regex($"(?:{atom})+", flags | RegexOptions.CultureInvariant);
            foreach (ValueMatch run in runs.EnumerateMatches(EveryUnit))
            {
                ranges.Add((run.Index, run.Index + run.Length - 1));
            }
        }
        catch (RegexParseException fault)
        {
            throw Fault($".NET cannot read '{atom}' ({fault.Error})", "Correct it.");
        }

        if (ranges.Exists(range => range is { First: <= 0xD800, Last: >= 0xDFFF }))
        {
            ranges.AddRange(CharSet.Supplementary.Ranges());
        }
        else if (ranges.Exists(range => range is { First: <= 0xDFFF, Last: >= 0xD800 }))
        {
            throw Fault("only some surrogates are named", "Write whole characters, outside brackets.");
        }

        return _asked[(atom, flags)] = Weigh(CharSet.FromRanges(ranges), AskingWeight);
    }
}
