using Formwork.Templates.Values;

namespace Formwork.Templates.Builtins;

/// <summary>
/// <c>tojson</c> as <c>transformers</c> defines it: Python's <c>json.dumps</c>, which unlike Jinja's own filter keeps
/// the keys' order and escapes neither HTML nor other scripts.
/// </summary>
internal sealed class JsonWriter
{
    private readonly TextBuilder _output = new();
    private readonly bool _escapesUnicode;
    private readonly bool _sortsKeys;
    private readonly Text? _indent;
    private readonly Text _comma;
    private readonly Text _colon;

    private JsonWriter(Arguments given)
    {
        _escapesUnicode = given.IsSet(0, "ensure_ascii");
        _indent = given.Optional(1, "indent") is { } indent ? TextFilters.Indentation(indent) : null;
        Value separators = given.Optional(2, "separators") ?? Sequence.Pair(_indent is null ? ", " : ",", ": ");
        (_comma, _colon) = separators.Iterate().Take(3).ToArray() is [Text comma, Text colon]
            ? (comma, colon)
            : throw separators.Unfit("stand for two separators");
        _sortsKeys = given.IsSet(3, "sort_keys");
    }

    public static Text Write(Value value, Arguments given)
    {
        var writer = new JsonWriter(given);
        writer.Write(value, depth: 0);
        return writer._output.ToText();
    }

    private static Text Scalar(Value value) =>
        value switch
        {
            Flag => Text.Trusted(value.IsTrue ? "true" : "false"),
            Real { Number: double.NaN } => Text.Trusted("NaN"),
            Real real when double.IsInfinity(real.Number) => Text.Trusted(real.Number > 0 ? "Infinity" : "-Infinity"),
            Integer or Real => value.ToText(),
            _ => value == Value.None ? Text.Trusted("null") : throw value.Unfit("be written as JSON"),
        };

    private void Write(Value value, int depth)
    {
        using Meter.Level level = Meter.Descend();
        switch (value)
        {
            case Text text:
                _output.Append("\"").Append(text.Map(Escape)).Append("\"");
                break;
            case Map map:
                IEnumerable<Value> keys = _sortsKeys
                    ? Comparison.Sort(map.Iterate(), key => key, isReversed: false)
                    : map.Iterate();
                WriteItems("{}", keys, depth, key =>
                {
                    Write(key as Text ?? Scalar(key), depth);
                    _output.Append(_colon);
                    Write(map.Find(key) ?? Value.None, depth + 1);
                });
                break;
            case Sequence { Kind: not (SequenceKind.View or SequenceKind.Range) }:
                WriteItems("[]", value.Iterate(), depth, item => Write(item, depth + 1));
                break;
            default:
                _output.Append(Scalar(value));
                break;
        }
    }

    private void WriteItems(string brackets, IEnumerable<Value> items, int depth, Action<Value> writeItem)
    {
        _output.Append(brackets.AsSpan(0, 1));
        bool isEmpty = true;
        foreach (Value item in items)
        {
            _output.Append(isEmpty ? Text.Empty : _comma);
            isEmpty = false;
            BreakLine(depth + 1);
            writeItem(item);
        }

        if (!isEmpty)
        {
            BreakLine(depth);
        }

        _output.Append(brackets.AsSpan(1));
    }

    private void BreakLine(int depth)
    {
        if (_indent is not null)
        {
            _output.Append("\n").Repeat(_indent, depth);
        }
    }

    private string? Escape(int point) =>
        point switch
        {
            '"' => "\\\"",
            '\\' => @"\\",
            '\n' => @"\n",
            '\r' => @"\r",
            '\t' => @"\t",
            '\b' => @"\b",
            '\f' => @"\f",
            >= ' ' when point <= '~' || !_escapesUnicode => null,
            < 0x10000 => $"\\u{point:x4}",
            _ => string.Concat(char.ConvertFromUtf32(point).Select(unit => Escape(unit))),
        };
}
