using System.Runtime.InteropServices;
using System.Text.Json;
using Formwork.Decoding;
using Formwork.Fields;

namespace Formwork.Guiding;

/// <summary>Keeps the offers that the value under way has followed so far.</summary>
internal sealed class Tracker(AnswerPlan plan, Transcript written)
{
    private readonly Offers _offers = new(plan.Input.Text);
    private List<Lead> _leads = [];

    // The value that the leads are for: its step, where it starts if it has, and how far they have followed it.
    private JsonStep? _step;
    private int _start = -1;
    private int _followed;
    private bool _isFound;

    /// <summary>Counts the values, so that what is known of one can be told from what is known of the last.</summary>
    public int Value { get; private set; }

    public ReadOnlySpan<Lead> Leads => CollectionsMarshal.AsSpan(_leads);

    public bool HasBegun => _start >= 0;

    /// <summary>Whether the value has more than an opening quote.</summary>
    public bool HasContent => HasBegun && _followed > _start + (written.Place.IsInValueString ? 1 : 0);

    /// <summary>The likeliest leads first.</summary>
    public IEnumerable<Lead> Ranked => _leads.OrderByDescending(lead => lead.BestWeight);

    /// <summary>Brings the leads up to what is written. False where no value is open or about to be.</summary>
    public bool Follow()
    {
        JsonPlace place = written.Place;
        ReadOnlySpan<byte> answer = written.Bytes;
        bool isDue = place.IsInValue || IsBeforeValue(place, answer.TrimEnd(AnswerText.Whitespace));
        int start = place.IsInValue ? place.ValueStart : -1;
        if (!_isFound || place.Step != _step || (HasBegun && start != _start))
        {
            if (HasBegun && _leads.Count > 0)
            {
                _offers.Take(Ranked.First(), _followed - _start - 1);
            }

            Restart(isDue ? Find(place) : []);
            (_isFound, Value) = (isDue, Value + 1);
        }

        if (start >= 0 && !HasBegun)
        {
            (_start, _followed) = (start, place.IsInValueString ? start + 1 : start);
            _leads.RemoveAll(lead => lead.IsNumber == place.IsInValueString);
        }

        if (start >= 0 && _followed < answer.Length)
        {
            Advance(answer[_followed..]);
            _followed = answer.Length;
        }

        return isDue;
    }

    /// <summary>Follows a value that was taken back from its start, with some leads or else with all.</summary>
    public void Rewind(Lead[] leads)
    {
        Restart(leads.Length > 0 ? [.. leads] : Find(written.Place));
        _isFound = true;
    }

    private static bool IsBeforeValue(JsonPlace place, ReadOnlySpan<byte> answer) =>
        place.StringStart == 0 && (answer is [] or [.., (byte)':' or (byte)'['] || (place.IsItem && answer[^1] == ','));

    private void Restart(List<Lead> leads) => (_leads, _step, _start) = (leads, written.Place.Step, -1);

    private void Advance(ReadOnlySpan<byte> bytes)
    {
        int kept = 0;
        for (int index = 0; index < _leads.Count; index++)
        {
            if (_leads[index].After(bytes) is { } later)
            {
                _leads[kept++] = later;
            }
        }

        CollectionsMarshal.SetCount(_leads, kept);
    }

    private List<Lead> Find(JsonPlace place)
    {
        // Listed values are the grammar's to offer.
        if (
            place.Schema is not { } schema
            || !(plan.Extracts || schema.IsQuote)
            || schema.Values.Any(value => value.ValueKind != JsonValueKind.Null)
        )
        {
            return [];
        }

        JsonStep? named = place.Step;
        while (named is { Key: null })
        {
            named = named.Parent;
        }

        return _offers.For(new FieldCue(named?.Key ?? "", schema), schema, place.IsItem);
    }
}
