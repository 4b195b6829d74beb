using System.Text;
using Formwork.Formats;
using Formwork.Schemas;

namespace Formwork.Fields;

/// <summary>
/// The one scanner of JSON answers: where in its document an answer stands, and which values end on the way. It trusts
/// the bytes to be the start of JSON, and a copy can read on without changing the original.
/// </summary>
/// <param name="root">What the schema says of the whole answer, if anybody will ask.</param>
internal struct JsonPlace(ValueSchema? root)
{
    private bool _expectsKey;
    private bool _isEscaped;

    // One past where the open number, boolean or null starts, or 0 outside them.
    private int _wordStart;

    private Range _lastValue;

    /// <summary>The member or item of the innermost open container, or null outside all.</summary>
    public JsonStep? Step { get; private set; }

    /// <summary>Where the text of the open string or key starts, or 0 outside them.</summary>
    public int StringStart { get; private set; }

    public readonly bool IsInValueString => StringStart > 0 && !_expectsKey;

    /// <summary>Whether a string, number, boolean or null has begun, and nothing has ended it yet.</summary>
    public readonly bool IsInValue => IsInValueString || _wordStart > 0;

    /// <summary>Where the open string, number, boolean or null starts.</summary>
    public readonly int ValueStart => Math.Max(StringStart, _wordStart) - 1;

    /// <summary>Where the innermost open object or array starts.</summary>
    public readonly int ContainerStart => Step?.ContainerStart ?? 0;

    public readonly bool IsItem => Step is { IsItem: true };

    /// <summary>The key of the value here, if it has one.</summary>
    public readonly string? Key => Step?.Key;

    /// <summary>The JSON Pointer of the value here. Between an object's members it is the object's.</summary>
    public readonly string Pointer => Step?.Pointer ?? "";

    /// <summary>What the schema says of the value here.</summary>
    public readonly ValueSchema? Schema => Step is null ? root : Step.Schema;

    /// <summary>Whether the value here must be a span of the input.</summary>
    public readonly bool IsQuoted => Schema?.IsQuote == true;

    /// <summary>Whether a character would go on with a number, a boolean or null.</summary>
    public static bool IsInWord(char next) => char.IsAsciiLetterOrDigit(next) || next is '-' or '+' or '.';

    /// <summary>Reads the byte at an index of the answer.</summary>
    /// <param name="answer">The answer.</param>
    /// <param name="index">The index.</param>
    /// <param name="ended">Gets each value that the byte ends. A number is ended by the byte after it.</param>
    public void Read(ReadOnlySpan<byte> answer, int index, List<JsonSpan>? ended = null)
    {
        char next = (char)answer[index];
        if (StringStart > 0)
        {
            if (next == '"' && !_isEscaped)
            {
                CloseString(answer[..(index + 1)], ended);
            }

            _isEscaped = next == '\\' && !_isEscaped;
            return;
        }

        if (IsInWord(next))
        {
            _wordStart = _wordStart > 0 ? _wordStart : index + 1;
            return;
        }

        Finish(index, ended);
        switch (next)
        {
            case '"':
                StringStart = index + 1;
                break;
            case '{' or '[':
                (Step, _expectsKey) = (new JsonStep(Step, Schema, index, next == '[' ? 0 : -1), next == '{');
                break;
            case '}' or ']' when Step is { } last:
                (Step, _expectsKey) = (last.Parent, false);
                bool isEmpty = answer[(last.ContainerStart + 1)..index].TrimStart(" \t\r\n"u8).IsEmpty;
                End(last.ContainerStart, index + 1, isLeaf: isEmpty, ended);
                break;
            case ',' when Step is { } last:
                (Step, _expectsKey) = (last.After(answer[_lastValue]), !last.IsItem);
                break;
        }
    }

    public void ReadFrom(ReadOnlySpan<byte> answer, int start, List<JsonSpan>? ended = null)
    {
        for (int index = start; index < answer.Length; index++)
        {
            Read(answer, index, ended);
        }
    }

    /// <summary>Ends a number, boolean or null that is open, as the end of the text does.</summary>
    public void Finish(int length, List<JsonSpan>? ended)
    {
        if (_wordStart > 0)
        {
            End(_wordStart - 1, length, isLeaf: true, ended);
            _wordStart = 0;
        }
    }

    /// <summary>The shortest text that leads to the same keys: the answer so far, without the values in it.</summary>
    public readonly string Skeleton()
    {
        var text = new StringBuilder(StringStart > 0 ? "\"" : "");
        for (JsonStep? step = Step; step is not null; step = step.Parent)
        {
            text.Insert(0, step.IsItem ? "[" : $"{{{JsonText.Quote(step.Key ?? "")}: ");
        }

        return text.ToString();
    }

    /// <summary>The brackets that close all the open containers.</summary>
    public readonly string Closers()
    {
        var text = new StringBuilder();
        for (JsonStep? step = Step; step is not null; step = step.Parent)
        {
            text.Append(step.IsItem ? ']' : '}');
        }

        return text.ToString();
    }

    private void End(int start, int end, bool isLeaf, List<JsonSpan>? ended)
    {
        _lastValue = start..end;
        ended?.Add(new JsonSpan(Step, Schema, start, end, isLeaf));
    }

    private void CloseString(ReadOnlySpan<byte> answer, List<JsonSpan>? ended)
    {
        if (_expectsKey)
        {
            Step = Step!.Named(JsonText.Unescape(answer[StringStart..^1]));
        }
        else
        {
            End(StringStart - 1, answer.Length, isLeaf: true, ended);
        }

        (StringStart, _expectsKey) = (0, false);
    }
}
