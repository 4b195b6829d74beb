namespace Formwork.Remote.Answers;

/// <summary>
/// Finds the new text in a reply that was asked to go on from an answer's start. Some versions of an engine send that
/// start again first, and a chat template that cannot leave a turn open makes the model begin a new answer.
/// </summary>
internal sealed class Continuation(string start)
{
    /// <summary>A reply that has this many characters of the start, and then others, is a new answer.</summary>
    private const int Telling = 4;

    private string? _unsure = start.Length == 0 ? null : "";

    /// <summary>The text that a piece releases, or null if the reply does not go on from the start.</summary>
    public string? Take(string piece)
    {
        if (_unsure is null)
        {
            return piece;
        }

        string text = _unsure + piece;
        int common = text.AsSpan().CommonPrefixLength(start);
        _unsure = common == text.Length && common < start.Length ? text : null;
        return _unsure is not null ? ""
            : common == start.Length ? text[common..]
            : common >= Telling ? null
            : text;
    }
}
