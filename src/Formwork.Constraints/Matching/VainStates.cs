using Formwork.Constraints.Strings;

namespace Formwork.Constraints.Matching;

/// <summary>
/// The state in which a search for a string's end last passed each position of a text, in vain. A search that started
/// earlier has no more room, so it fails too once it is in that state there. Otherwise a pattern that is not anchored
/// would have the text read again from each of its bytes.
/// </summary>
internal sealed class VainStates
{
    private readonly Dictionary<int, (TextGuard Guard, int State)> _states = [];

    /// <summary>Notes a state, or gives false if the last search had it there too.</summary>
    public bool TryEnter(int position, TextGuard guard, int state)
    {
        bool isKnown = _states.GetValueOrDefault(position) == (guard, state);
        _states[position] = (guard, state);
        return !isKnown;
    }
}
