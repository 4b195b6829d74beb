namespace Formwork.Overruling;

/// <summary>The overruled values of one answer, each once, in the order in which they were found.</summary>
internal sealed class OverruleLog
{
    private readonly OrderedDictionary<string, OverruledField> _fields = [];

    public IReadOnlyList<OverruledField> Fields => _fields.Values;

    /// <summary>Keeps the first objection to a value that takes most of the model's probability.</summary>
    public void Weigh(Objection? objection)
    {
        if (objection is { Share: > Objection.Most, Field: var field })
        {
            _fields.TryAdd(field.Pointer, field);
        }
    }

    /// <summary>What Formwork wrote itself counts for more than any objection before it.</summary>
    public void Add(params IEnumerable<OverruledField> fields)
    {
        foreach (OverruledField field in fields)
        {
            _fields[field.Pointer] = field;
        }
    }

    /// <summary>Forgets a value that was taken back.</summary>
    public void Retract(string pointer) => _fields.Remove(pointer);
}
