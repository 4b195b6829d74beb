using System.Text;
using Formwork.Formats;

namespace Formwork.Fields;

/// <summary>
/// Where in its document a JSON answer stands. It trusts the bytes to be JSON, and a copy can read on without changing
/// the original.
/// </summary>
/// <param name="root">What the schema says of the whole answer, if anybody will ask.</param>
internal struct JsonPlace(SchemaHints? root)
{
    private Step? _step;
    private bool _expectsKey;
    private bool _isEscaped;

    /// <summary>Where the text of the open string or key starts, or 0 outside them.</summary>
    public int StringStart { get; private set; }

    public readonly bool IsInValueString => StringStart > 0 && !_expectsKey;

    /// <summary>Where the innermost open object or array starts.</summary>
    public readonly int ContainerStart => _step?.Start ?? 0;

    public readonly bool IsItem => _step is { Key: null };

    /// <summary>The key of the value here, if it has one.</summary>
    public readonly string? Key => _step?.Key is { } key ? JsonText.Parse(key).GetString() : null;

    /// <summary>Whether the value here must be a span of the input.</summary>
    public readonly bool IsQuoted => Hints?.IsQuote == true;

    private readonly SchemaHints? Hints => _step is null ? root : _step.Hints;

    /// <summary>Reads the byte at an index of the answer.</summary>
    public void Read(ReadOnlySpan<byte> answer, int index)
    {
        byte next = answer[index];
        if (StringStart > 0)
        {
            if (next == '"' && !_isEscaped)
            {
                _step = _expectsKey
                    ? _step!.At(Encoding.UTF8.GetString(answer[(StringStart - 1)..(index + 1)]))
                    : _step;
                (StringStart, _expectsKey) = (0, false);
            }

            _isEscaped = next == '\\' && !_isEscaped;
            return;
        }

        StringStart = next == '"' ? index + 1 : 0;
        (_step, _expectsKey) = (char)next switch
        {
            '{' or '[' => (new Step(_step, Hints, next == '{' ? "\"\"" : null, 0, index), next == '{'),
            '}' or ']' => (_step?.Parent, false),
            ',' when _step is { } step => (step.Key is null ? step.Next() : step, step.Key is not null),
            _ => (_step, _expectsKey),
        };
    }

    public void ReadFrom(ReadOnlySpan<byte> answer, int start)
    {
        for (int index = start; index < answer.Length; index++)
        {
            Read(answer, index);
        }
    }

    /// <summary>The shortest text that leads to the same keys: the answer so far, without the values in it.</summary>
    public readonly string Skeleton()
    {
        var text = new StringBuilder(StringStart > 0 ? "\"" : "");
        for (Step? step = _step; step is not null; step = step.Parent)
        {
            text.Insert(0, step.Key is null ? "[" : $"{{{step.Key}: ");
        }

        return text.ToString();
    }

    /// <summary>
    /// A member or an item of an open container. A key is kept as it was written, with its quotes; an item has none.
    /// </summary>
    private sealed class Step(Step? parent, SchemaHints? container, string? key, int index, int start)
    {
        public int Start => start;

        public Step? Parent => parent;

        public string? Key => key;

        public SchemaHints? Hints =>
            field ??= key is null ? container?.Item(index) : container?.Member(JsonText.Parse(key).GetString()!);

        public Step At(string name) => new(parent, container, name, 0, start);

        public Step Next() => new(parent, container, key: null, index + 1, start);
    }
}
