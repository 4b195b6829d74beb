using System.Text;

namespace Formwork.Library.Typed;

/// <summary>
/// The start of a valid JSON text, as it comes in. It knows where the text can be cut and closed, and which of a list's
/// items are whole.
/// </summary>
internal sealed class GrowingJson
{
    private readonly StringBuilder _text = new();
    private readonly Stack<char> _closers = new();
    private readonly Queue<string> _items = new();
    private bool _isInString;
    private bool _isKey;
    private bool _isEscaping;

    /// <summary>Where the list's current item starts, or -1 between items.</summary>
    private int _itemStart = -1;

    public string Text => _text.ToString();

    public int Length => _text.Length;

    /// <summary>
    /// The length up to the last value that is whole, or the last bracket. What follows is a key or an unfinished
    /// value.
    /// </summary>
    public int SettledLength { get; private set; }

    public bool IsList { get; private set; }

    public bool IsWhole => SettledLength > 0 && _closers.Count == 0;

    public bool IsInStringValue => _isInString && !_isKey;

    public void Append(string text)
    {
        foreach (char next in text)
        {
            _text.Append(next);
            if (!_isInString)
            {
                ReadStructure(next);
            }
            else if (next == '"' && !_isEscaping)
            {
                _isInString = false;
                if (!_isKey)
                {
                    Settle(Length);
                }
            }
            else
            {
                _isEscaping = next == '\\' && !_isEscaping;
            }
        }
    }

    /// <summary>The next whole item of the outermost list, if there is one.</summary>
    public string? TakeItem() => _items.TryDequeue(out string? item) ? item : null;

    /// <summary>What is settled, as a whole JSON text.</summary>
    public string Close() => _text.ToString(0, SettledLength) + string.Concat(_closers);

    /// <summary>All of it, with an ending for the open string.</summary>
    public string CloseString(string ending) => $"{_text}{ending}\"{string.Concat(_closers)}";

    private void ReadStructure(char next)
    {
        if (IsList && _closers.Count == 1 && _itemStart < 0 && next is not (',' or ']' or <= ' '))
        {
            _itemStart = Length - 1;
        }

        switch (next)
        {
            case '{' or '[':
                IsList |= next == '[' && _closers.Count == 0;
                _closers.Push(next == '{' ? '}' : ']');
                _isKey = next == '{';
                SettledLength = Length;
                break;
            case '}' or ']':
                // A number has no end of its own.
                Settle(Length - 1);
                _closers.Pop();
                Settle(Length);
                break;
            case ',':
                if (_text.ToString(SettledLength, Length - 1 - SettledLength).Trim().Length > 0)
                {
                    Settle(Length - 1);
                }

                _isKey = _closers.Peek() == '}';
                break;
            case ':':
                _isKey = false;
                break;
            case '"':
                _isInString = true;
                break;
        }
    }

    private void Settle(int length)
    {
        SettledLength = length;
        if (_itemStart >= 0 && _closers.Count == 1)
        {
            _items.Enqueue(_text.ToString(_itemStart, length - _itemStart));
            _itemStart = -1;
        }
    }
}
