using System.Text;
using Formwork.Constraints;
using Formwork.Formats;

namespace Formwork.Extraction.Answers;

/// <summary>
/// Joins the answers to a document's parts into one. It starts from the first, which is valid, and keeps each change
/// only if the whole is still valid. So the result fits the schema, whatever that says.
/// </summary>
internal sealed class PartMerger
{
    private const int MaxValuesShown = 5;

    private readonly Func<string, bool>? _isValid;
    private readonly OrderedDictionary<string, List<string>> _leftOut = [];
    private Value _root;

    private PartMerger(IEnumerable<Value> parts, Func<string, bool>? isValid)
    {
        _isValid = isValid;
        Value[] all = [.. parts];
        _root = all[0];
        foreach (Value part in all.Skip(1))
        {
            Join(_root, part, "", value => _root = value);
        }
    }

    /// <summary>The joined answer, and a warning for each field that lost a value.</summary>
    /// <param name="parts">The answers in order. They are changed, so each enumeration must make new ones.</param>
    /// <param name="grammar">The schema, with keys in any order.</param>
    public static (Value Answer, IEnumerable<string> Warnings) Merge(IEnumerable<Value> parts, Grammar grammar)
    {
        bool IsValid(string json) => grammar.Accepts(Encoding.UTF8.GetBytes(json));

        // To check each change takes time in the square of a list's length, and is seldom needed.
        var merger = new PartMerger(parts, isValid: null);
        merger = IsValid(merger._root.ToJson()) ? merger : new PartMerger(parts, IsValid);
        return (
            merger._root,
            merger._leftOut.Select(field =>
                $"Other parts gave {Field.NameOf(field.Key)} values that are left out: "
                + string.Join(", ", field.Value.Take(MaxValuesShown))
                + (field.Value.Count > MaxValuesShown ? $" and {field.Value.Count - MaxValuesShown} more." : ".")
            )
        );
    }

    private static string Identity(Value value) => value.ToJson().ToUpperInvariant();

    private void Join(Value kept, Value other, string pointer, Action<Value> replace)
    {
        if (other.IsBlank)
        {
            return;
        }

        if (kept.IsBlank && Try(() => replace(other), () => replace(kept)))
        {
            return;
        }

        if (kept.Members is { } members && other.Members is not null)
        {
            foreach ((string name, Value member) in other.Members.Where(member => !member.Value.IsBlank))
            {
                if (members.TryGetValue(name, out Value? existing))
                {
                    Join(existing, member, JsonPointer.Append(pointer, name), value => members[name] = value);
                }
                else if (!Try(() => members.Add(name, member), () => members.Remove(name)))
                {
                    LeaveOut(JsonPointer.Append(pointer, name), member);
                }
            }
        }
        else if (kept.Items is { } items && other.Items is not null)
        {
            // Parts overlap, so an item that an earlier one gave is the same item. Repeats within one part are meant.
            HashSet<string> earlier = [.. items.Select(Identity)];
            foreach (Value item in other.Items.Where(item => !item.IsBlank && !earlier.Contains(Identity(item))))
            {
                if (!Try(() => items.Add(item), () => items.RemoveAt(items.Count - 1)))
                {
                    LeaveOut(pointer, item);
                }
            }
        }
        else if (Identity(kept) != Identity(other))
        {
            // A required field is made up by the parts that lack it, so a value that its part really has comes first.
            bool replaced =
                kept.Span is null && other.Span is not null && Try(() => replace(other), () => replace(kept));
            LeaveOut(pointer, replaced ? kept : other);
        }
    }

    private bool Try(Action change, Action undo)
    {
        change();
        if (_isValid?.Invoke(_root.ToJson()) == false)
        {
            undo();
            return false;
        }

        return true;
    }

    private void LeaveOut(string pointer, Value value)
    {
        string json = value.ToJson();
        _leftOut.TryAdd(pointer, []);
        if (!_leftOut[pointer].Contains(json))
        {
            _leftOut[pointer].Add(json);
        }
    }
}
