using System.Diagnostics.CodeAnalysis;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using Formwork.Fields;

namespace Formwork.Library.Typed;

/// <summary>
/// Reads one unfinished answer, again and again. Free text shows as it grows, and any other value only when it is
/// whole.
/// </summary>
internal sealed class PartialReader<T>(JsonTypeInfo<T> type)
{
    /// <summary>No date, id or enum can end in this, so a string that still reads with it is free text.</summary>
    private const string Probe = " ?!";

    private readonly JsonTypeInfo<T> _forgiving = Contracts.ForPartial(type);
    private int _shownLength;
    private string? _shown;

    /// <summary>False if there is nothing new to show, or the answer is whole.</summary>
    public bool TryRead(GrowingJson json, [NotNullWhen(true)] out T? value)
    {
        value = default;
        if (json.IsWhole)
        {
            return false;
        }

        (string text, int length) =
            json.Place.IsInValueString && TryDeserialize(json.CloseString(Probe), out _)
                ? (json.CloseString(""), json.Bytes.Length)
                : (json.Close(), json.SettledLength);
        if (length <= _shownLength || text == _shown || !TryDeserialize(text, out value))
        {
            return false;
        }

        (_shown, _shownLength) = (text, length);
        return true;
    }

    private bool TryDeserialize(string json, [NotNullWhen(true)] out T? value)
    {
        try
        {
            value = JsonSerializer.Deserialize(json, _forgiving);
        }
        catch (Exception fault) when (fault is not OutOfMemoryException)
        {
            // A discriminator may not have come yet, and a constructor may throw anything at a missing member. The
            // whole answer is read strictly.
            value = default;
            return false;
        }

        return value is not null;
    }
}
