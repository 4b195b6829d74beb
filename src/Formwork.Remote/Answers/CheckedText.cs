using System.Text;
using Formwork.Constraints;

namespace Formwork.Remote.Answers;

/// <summary>
/// An answer as it arrives. It takes text only as far as the format allows, and leaves out the whitespace around a
/// value.
/// </summary>
/// <param name="format">Null for plain text, all of which is taken up to a loop.</param>
/// <param name="request">What was asked, if loops are to be closed.</param>
internal sealed class CheckedText(RemoteFormat? format, GenerationRequest? request = null)
{
    private readonly Matcher? _matcher = format?.CreateMatcher();
    private readonly RemoteLoops? _loops =
        request is not null && format?.Spellings is null ? new(request, format) : null;
    private readonly StringBuilder _text = new();
    private bool _hasEnded;

    /// <summary>The values that kept repeating themselves, and were closed.</summary>
    public IReadOnlyList<OverruledField> Loops => _loops?.Found ?? [];

    public int Length => _text.Length;

    public bool IsComplete => _matcher?.IsComplete ?? Length > 0;

    /// <summary>
    /// Whether it is an object, an array or a string that has been closed, so that nothing which follows can change it.
    /// </summary>
    public bool IsClosed => _matcher?.IsClosed == true && Length > 0 && _text[0] is '{' or '[' or '"';

    /// <summary>Whether it has more than opening punctuation. Until then, nothing is gained by sending it.</summary>
    public bool HasSubstance { get; private set; }

    /// <summary>
    /// False if only a part of the text was taken: up to a fault, or to a loop, which is then closed.
    /// </summary>
    public bool TryAppend(string text, bool isModels = true)
    {
        Span<byte> buffer = stackalloc byte[4];
        foreach (Rune character in text.EnumerateRunes())
        {
            ReadOnlySpan<byte> bytes = buffer[..character.EncodeToUtf8(buffer)];
            bool isSpace = _matcher is not null && character.Value is ' ' or '\t' or '\r' or '\n';
            bool isOutside = isSpace && format!.Spellings is null && (Length == 0 || IsComplete);
            if (!_hasEnded && !isOutside && _matcher?.TryAcceptBytes(bytes) != false)
            {
                if (_loops?.Take(bytes, _matcher, isModels) is { } exit)
                {
                    _text.Append(exit);
                    return false;
                }

                _text.Append(character.ToString());
                HasSubstance |= _matcher is null || (!isSpace && character.Value is not ('{' or '[' or '"'));
            }
            else if (isSpace && (Length == 0 || IsComplete))
            {
                _hasEnded = Length > 0;
            }
            else
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Adds the whole characters that every valid answer has next.</summary>
    public void AppendForced() =>
        TryAppend(Encoding.UTF8.GetString(_matcher?.GetForcedBytes() ?? []).TrimEnd('\uFFFD'), isModels: false);

    /// <summary>Adds the shortest valid ending. False if there is none of a sensible length.</summary>
    public bool TryClose() =>
        _matcher is null
        || (
            _matcher.GetEnding(RemoteFormat.MaxEnding) is { } ending
            && TryAppend(Encoding.UTF8.GetString(ending), isModels: false)
            && _matcher.IsComplete
        );

    public string From(int start) => _text.ToString(start, Length - start);

    public override string ToString() => _text.ToString();
}
