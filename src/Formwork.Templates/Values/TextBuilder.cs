using System.Text;

namespace Formwork.Templates.Values;

/// <summary>Joins texts, keeping each character's origin.</summary>
internal sealed class TextBuilder
{
    private readonly StringBuilder _chars = new();
    private readonly List<int> _turns = [];

    public static Text Join(Text separator, IEnumerable<Text> parts)
    {
        var result = new TextBuilder();
        foreach ((int index, Text part) in parts.Index())
        {
            result.Append(index > 0 ? separator : Text.Empty).Append(part);
        }

        return result.ToText();
    }

    public TextBuilder Append(ReadOnlySpan<char> chars, bool isTrusted = true)
    {
        Meter.Copy(chars.Length);
        Meter.RequireLength((long)_chars.Length + chars.Length);
        if (!chars.IsEmpty && isTrusted != (_turns.Count % 2 == 0))
        {
            _turns.Add(_chars.Length);
        }

        _chars.Append(chars);
        return this;
    }

    public TextBuilder Append(Text text) => Append(text, 0, text.Length);

    public TextBuilder Append(Text text, int start, int end)
    {
        Meter.Spend(1);
        foreach ((int from, int to, bool isTrusted) in text.Stretches(start, end))
        {
            Append(text.Chars.AsSpan(from..to), isTrusted);
        }

        return this;
    }

    public TextBuilder Repeat(Text text, int count)
    {
        Meter.RequireLength((long)text.Length * count);
        for (; count > 0 && text.Length > 0; count--)
        {
            Append(text);
        }

        return this;
    }

    public Text ToText()
    {
        Meter.Spend(4);
        return new(_chars.ToString(), [.. _turns]);
    }
}
