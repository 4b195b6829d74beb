namespace Formwork.Looping;

/// <summary>
/// Notices a list that goes on with <i>hollow</i> items: each may differ from all before it, but it has no word that
/// the list has not had, and takes nothing more from the input. Made-up readings look the same, so this is a loop only
/// for a model that hesitates, and the items stay.
/// </summary>
internal sealed class HollowRun(RepeatEvidence evidence, Patience patience)
{
    private const int MinItems = 8;
    private const int MinTokens = 128;

    /// <summary>The run goes on while it has this many hollow items for each other one.</summary>
    private const int HollowPerOther = 3;

    private readonly Dictionary<string, int> _uses = [];
    private int _count;
    private int _credit;
    private double _closing;
    private Effort _effort;
    private bool _isLastHollow;

    public bool IsLoop =>
        _isLastHollow
        && _credit >= MinItems
        && patience.EndsHollow(_effort, MinTokens, _closing)
        && _count > Math.Max(evidence.Lines, Math.Max(evidence.Times, evidence.MostNamed));

    public void Add(Item? item, Effort effort, double closing)
    {
        string[] words = [.. (item?.Values ?? []).SelectMany(RepeatEvidence.WordsOf)];
        _isLastHollow =
            item is not null
            && words.All(word => char.IsDigit(word[0]) || _uses.ContainsKey(word))
            && words.All(word => _uses.GetValueOrDefault(word) >= evidence.MostCopiesOf(word));
        Array.ForEach(words, word => _uses[word] = _uses.GetValueOrDefault(word) + 1);
        (_count, _closing) = (_count + 1, _closing + closing);
        if (_isLastHollow)
        {
            (_credit, _effort) = (_credit + 1, _effort + effort);
        }
        else if ((_credit -= HollowPerOther) < 0)
        {
            Excuse();
        }
    }

    /// <summary>Starts afresh, where the schema has demanded the items so far.</summary>
    public void Excuse() => (_credit, _effort) = (0, default);
}
