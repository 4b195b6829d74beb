using System.Text.RegularExpressions;

namespace Formwork.Looping;

/// <summary>
/// Notices a list that goes on with <i>hollow</i> items: each may differ from all before it, but it has no word that
/// the list has not had, and takes nothing more from the input. Made-up readings look the same, so this is a loop only
/// for a model that hesitates, and the items stay.
/// </summary>
internal sealed partial class HollowRun(RepeatEvidence evidence, Patience patience)
{
    private const int MinItems = 8;
    private const int MinTokens = 128;

    /// <summary>The run goes on while it has this many hollow items for each other one.</summary>
    private const int HollowPerOther = 3;

    /// <summary>So many items that each have one word so many times in a value are no data.</summary>
    private const int Stammers = 3;

    private readonly Dictionary<string, int> _uses = new(StringComparer.OrdinalIgnoreCase);
    private int _stammers;
    private int _count;
    private int _credit;
    private double _closing;
    private Effort _effort;
    private bool _isLastHollow;

    public bool IsLoop =>
        _isLastHollow
        && (
            (_credit >= MinItems && patience.EndsHollow(_effort, MinTokens, _closing))
            || (_stammers >= Stammers && patience.EndsUnsure(_effort, tokens: 0))
        )
        && _count > Math.Max(evidence.Lines, Math.Max(evidence.Times, Named));

    /// <summary>A number is no count of these items if so many could never be written.</summary>
    private int Named =>
        patience.HasRoomFor(evidence.MostNamed * _effort.Tokens / Math.Max(1, _credit))
            ? evidence.MostNamed
            : evidence.LikelyNamed;

    /// <param name="values">An item's values and its key. Null for a member that the schema names.</param>
    /// <param name="effort">What it cost.</param>
    /// <param name="closing">The hesitation over going on after it.</param>
    public void Add(string[]? values, Effort effort, double closing)
    {
        string[] words = [.. (values ?? []).SelectMany(WordsOf)];
        _isLastHollow =
            values is not null
            && words.All(word => char.IsDigit(word[0]) || _uses.ContainsKey(word))
            && words.All(word => _uses.GetValueOrDefault(word) >= evidence.MostCopiesOf(word));
        Array.ForEach(words, word => _uses[word] = _uses.GetValueOrDefault(word) + 1);
        (_count, _closing) = (_count + 1, _closing + closing);
        if (_isLastHollow)
        {
            (_credit, _effort) = (_credit + 1, _effort + effort);
            _stammers += values!.Any(IsStammer) ? 1 : 0;
        }
        else if ((_credit -= HollowPerOther) < 0)
        {
            Excuse();
        }
    }

    /// <summary>Starts afresh, where the schema has demanded the items so far.</summary>
    public void Excuse() => (_credit, _stammers, _effort) = (0, 0, default);

    private static IEnumerable<string> WordsOf(string value) => RepeatEvidence.WordsOf(Hump().Replace(value, " "));

    private static bool IsStammer(string value) =>
        WordsOf(value)
            .Where(word => word.Length > 3 && char.IsLetter(word[0]))
            .CountBy(word => word, StringComparer.OrdinalIgnoreCase)
            .Any(word => word.Value >= Stammers);

    /// <summary>Where the words of a key in camel case meet.</summary>
    [GeneratedRegex(@"(?<=\p{Ll})(?=\p{Lu})")]
    private static partial Regex Hump();
}
