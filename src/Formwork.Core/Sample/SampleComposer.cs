using System.Text.Json;
using Formwork.Constraints;
using Formwork.Formats;
using Formwork.Sampling;
using Formwork.Schemas;

namespace Formwork.Sample;

/// <summary>
/// Makes up one JSON answer: it offers the grammar plausible values, and takes what the grammar allows where none fits.
/// </summary>
internal sealed class SampleComposer(Grammar grammar, int maxBytes, SplitMix random)
{
    /// <summary>Past this depth or this many bytes, whatever is optional is left out.</summary>
    private const int RichDepth = 4,
        RichLength = 1500;

    /// <summary>Past this depth or this many bytes, the rest is the shortest that is valid.</summary>
    private const int MaxDepth = 24,
        MaxLength = 20_000;

    /// <summary>How many random values are offered for one place.</summary>
    private const int Tries = 4;

    /// <summary>The most random steps within one string or number.</summary>
    private const int MaxSteps = 64;

    /// <summary>A string that allows more next bytes than this is free text, not an enum or a pattern.</summary>
    private const int FreeTextBytes = 120;

    private readonly SampleWriter _writer = new(grammar, maxBytes);

    private bool IsBrief => _writer.Depth > RichDepth || _writer.Text.Length > RichLength;

    private bool IsSpent => _writer.Depth > MaxDepth || _writer.Text.Length > MaxLength;

    public byte[] Compose(ResolvedSchema schema)
    {
        if (!TryWriteValue(schema.Answer, name: ""))
        {
            _writer.CloseTo(0);
        }

        return _writer.Text.ToArray();
    }

    /// <summary>False if the value was left unfinished, for the caller to close.</summary>
    private bool TryWriteValue(ValueSchema hints, string name)
    {
        if (IsSpent)
        {
            return false;
        }

        if (
            TryWriteListed([.. hints.Values, .. hints.Examples])
            || (IsBrief && hints.HasType("object") && _writer.TryWriteValue("null"))
        )
        {
            return true;
        }

        // Where anything goes, the answer is an object and its values are strings.
        int depth = _writer.Depth;
        bool prefersString = depth > 0 && !hints.HasType("object") && !hints.HasType("array") && _writer.Allows("\"");
        bool isWritten =
            !prefersString && _writer.TryWrite("{") ? TryFillObject(hints)
            : !prefersString && _writer.TryWrite("[") ? TryFillArray(hints, name)
            : _writer.TryWrite("\"") ? TryFillString(hints.Format, name)
            : TryWriteScalar(hints, name);
        if (!isWritten && _writer.Depth > depth)
        {
            _writer.CloseTo(depth);
            return _writer.Depth == depth;
        }

        return isWritten;
    }

    private bool TryWriteListed(List<JsonElement> values)
    {
        values.RemoveAll(value => value.ValueKind == JsonValueKind.Null);
        int first = values.Count == 0 ? 0 : random.Next(0, values.Count - 1);
        return values.Skip(first).Concat(values.Take(first)).Any(value => _writer.TryWriteValue(JsonText.Write(value)));
    }

    private bool TryFillObject(ValueSchema hints)
    {
        int depth = _writer.Depth;
        List<string> names = hints.PropertyNames;
        HashSet<string> required = [.. hints.RequiredNames];
        decimal wanted = Math.Max(names.Count == 0 && !IsBrief ? 2 : 0, hints.Number("minProperties") ?? 0);
        int count = 0;
        foreach (string name in names)
        {
            if (
                (!IsBrief || required.Contains(name))
                && _writer.TryWrite($"{Separator(count, depth)}{JsonText.Quote(name)}: ")
            )
            {
                count++;
                if (!TryWriteValue(hints.Member(name), name))
                {
                    return false;
                }
            }
        }

        // A dictionary's entries.
        while (count < wanted && _writer.TryWrite(Separator(count, depth) + "\""))
        {
            count++;
            if (
                !TryFillString(format: null, name: "key")
                || !_writer.TryWrite(": ")
                || !TryWriteValue(hints.UndeclaredMember(), name: "")
            )
            {
                return false;
            }
        }

        return TryClose("}", count, depth);
    }

    private bool TryFillArray(ValueSchema hints, string name)
    {
        int depth = _writer.Depth;
        int wanted = depth > 2 ? random.Next(1, 2) : random.Next(2, 3);
        decimal least = hints.Number("minItems") ?? 0;
        int count = 0;
        while (
            (count < least || (count < wanted && !IsBrief))
            && (count > 0 || AllowsItem())
            && _writer.TryWrite(Separator(count, depth))
        )
        {
            if (!TryWriteValue(hints.Item(count++), name))
            {
                return false;
            }
        }

        return TryClose("]", count, depth);

        bool AllowsItem() => _writer.AllowedBytes().Exists(next => next is > (byte)' ' and not (byte)']');
    }

    private static string Separator(int count, int depth) => (count > 0 ? "," : "") + SampleWriter.NewLine(depth);

    /// <summary>False if the schema demands more than the hints told, as <c>contains</c> can.</summary>
    private bool TryClose(string bracket, int count, int depth) =>
        _writer.TryWrite(count > 0 ? SampleWriter.NewLine(depth - 1) + bracket : bracket);

    /// <summary>Writes the rest of a string whose opening quote is written.</summary>
    private bool TryFillString(string? format, string name)
    {
        for (int attempt = 0; attempt < Tries; attempt++)
        {
            string text = attempt < Tries - 1 ? SampleValues.Text(format, name, random) : SampleValues.Noun(random);
            if (_writer.TryWrite(text + "\""))
            {
                return true;
            }
        }

        int depth = _writer.Depth;
        for (int step = 0; step < MaxSteps && _writer.Depth == depth; step++)
        {
            List<byte> allowed = _writer.AllowedBytes();
            if (allowed.Contains((byte)'"') && step > 0 && random.Next(0, 2) == 0)
            {
                _writer.TryWrite("\"");
            }
            else if (allowed.Count <= FreeTextBytes)
            {
                WriteAnyOf(allowed, char.IsAsciiLetterOrDigit);
            }
            else if (
                !_writer.TryWriteTowardsEnd((step > 0 ? " " : "") + SampleValues.Noun(random))
                && !_writer.TryWriteTowardsEnd(SampleValues.Noun(random)[..1])
            )
            {
                break;
            }
        }

        if (_writer.Depth == depth)
        {
            _writer.CloseTo(depth - 1);
        }

        return _writer.Depth < depth;
    }

    private bool TryWriteScalar(ValueSchema hints, string name)
    {
        if (_writer.AllowedBytes().Exists(next => IsNumeric((char)next)))
        {
            return TryWriteNumber(hints, name);
        }

        return (random.Next(0, 1) == 0 && _writer.TryWrite("false"))
            || _writer.TryWrite("true")
            || _writer.TryWrite("false")
            || _writer.TryWrite("null");
    }

    private bool TryWriteNumber(ValueSchema hints, string name)
    {
        for (int attempt = 0; attempt < Tries; attempt++)
        {
            if (_writer.TryWriteValue(SampleValues.Number(hints, name, random)))
            {
                return true;
            }
        }

        for (int step = 0; step < MaxSteps; step++)
        {
            List<byte> allowed = _writer.AllowedBytes();
            if (step > 0 && allowed.Contains((byte)' '))
            {
                return true;
            }

            WriteAnyOf(step == 0 ? allowed.FindAll(next => IsNumeric((char)next)) : allowed, char.IsAsciiDigit);
        }

        return false;
    }

    private static bool IsNumeric(char start) => start == '-' || char.IsAsciiDigit(start);

    private void WriteAnyOf(List<byte> allowed, Func<char, bool> isPreferred)
    {
        List<byte> choices = allowed.FindAll(next => isPreferred((char)next));
        choices = choices.Count > 0 ? choices : allowed.FindAll(next => next != '\\');
        _writer.TryWrite(random.Choose(choices.Count > 0 ? choices : allowed));
    }
}
