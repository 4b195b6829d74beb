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
    private readonly string _document;
    private Value _root;

    private PartMerger(IEnumerable<Value> parts, Func<string, bool>? isValid, string document)
    {
        (_isValid, _document) = (isValid, document);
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
    /// <param name="document">The whole text.</param>
    public static (Value Answer, IEnumerable<string> Warnings) Merge(
        IEnumerable<Value> parts,
        Grammar grammar,
        string document
    )
    {
        bool IsValid(string json) => grammar.Accepts(Encoding.UTF8.GetBytes(json));

        // To check each change takes time in the square of a list's length, and is seldom needed.
        var merger = new PartMerger(parts, isValid: null, document);
        merger = IsValid(merger._root.ToJson()) ? merger : new PartMerger(parts, IsValid, document);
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
            JoinLists(items, other.Items, pointer);
        }
        else if (Identity(kept) != Identity(other))
        {
            // A required field is made up by the parts that lack it, so a value that its part really has comes first.
            bool replaced =
                kept.Span is null && other.Span is not null && Try(() => replace(other), () => replace(kept));
            LeaveOut(pointer, replaced ? kept : other);
        }
    }

    /// <summary>
    /// Parts overlap, so an item that an earlier one gave is the same item, unless the text has a line for each. Repeats
    /// within one part are meant.
    /// </summary>
    private void JoinLists(List<Value> items, List<Value> others, string pointer)
    {
        var earlier = items.CountBy(Identity).ToDictionary();
        int count = items.Count;
        foreach ((int index, Value item) in others.Where(item => !item.IsBlank).Index())
        {
            string identity = Identity(item);
            if (earlier.TryGetValue(identity, out int given))
            {
                if (given >= CountLinesOf(item))
                {
                    continue;
                }

                earlier[identity]++;
            }
            else if (FindOwner(items, count, item, isFirst: index == 0) is >= 0 and int owner)
            {
                Join(items[owner], item, JsonPointer.Append(pointer, owner), value => items[owner] = value);
                continue;
            }

            if (!Try(() => items.Add(item), () => items.RemoveAt(items.Count - 1)))
            {
                LeaveOut(pointer, item);
            }
        }
    }

    /// <summary>
    /// The earlier item that one with a list of its own goes on from, or -1. That is one whose other members agree, or
    /// the last, if the part began too late to see them.
    /// </summary>
    private static int FindOwner(List<Value> items, int count, Value item, bool isFirst)
    {
        if (item.Members?.Values.Any(member => member.Items is [{ Members: not null }, ..]) != true)
        {
            return -1;
        }

        KeyValuePair<string, Value>[] own =
        [
            .. item.Members.Where(member => member.Value is { Items: null, IsBlank: false, IsUnfounded: false }),
        ];
        return own.Length == 0
            ? (isFirst ? count - 1 : -1)
            : items.FindLastIndex(count - 1, count, other =>
                own.All(member => other.At([member.Key]) is { } same && Identity(same) == Identity(member.Value))
            );
    }

    /// <summary>The lines that consist mostly of an object's values, as a table's row does.</summary>
    private int CountLinesOf(Value item)
    {
        string[] cells =
        [
            .. item.Leaves().Select(leaf => leaf.Leaf.Span).OfType<Range>().Select(span => _document[span]),
        ];
        if (cells.Count(cell => cell.Length > 0) < 2)
        {
            return 0;
        }

        int lines = 0;
        string longest = cells.MaxBy(cell => cell.Length)!;
        for (int place = 0; (place = _document.IndexOf(longest, place, StringComparison.Ordinal)) >= 0;)
        {
            int end = _document.IndexOf('\n', place + longest.Length) is >= 0 and int next ? next : _document.Length;
            string line = _document[(_document.LastIndexOf('\n', place) + 1)..end];
            var finder = new ValueFinder(line);
            bool isRow = 2 * cells.Sum(cell => cell.Length) >= line.Count(char.IsLetterOrDigit);
            lines +=
                isRow
                && item.Leaves().All(leaf => leaf.Leaf.Span is null || finder.Find(leaf.Leaf.Original) is not null)
                    ? 1
                    : 0;
            place = end;
        }

        return lines;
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
