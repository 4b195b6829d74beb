using Formwork.Templates.Values;

namespace Formwork.Templates.Builtins;

/// <summary>
/// Jinja's <c>a.b</c> and <c>a[b]</c>. The first prefers an attribute and the second an item, and each falls back on
/// the other. So <c>schema.items</c> is a dictionary's method even where it has that key, and templates rely on it.
/// </summary>
internal static class Members
{
    public static Value Attribute(Value owner, Text name) =>
        FindAttribute(owner, name) ?? FindItem(owner, name) ?? new Undefined(name.Chars);

    public static Value Item(Value owner, Value key) =>
        FindItem(owner, key)
        ?? (key is Text name ? FindAttribute(owner, name) ?? new Undefined(name.Chars) : new Undefined("the item"));

    public static Value? FindAttribute(Value owner, Text name) =>
        owner switch
        {
            Undefined => throw owner.Unfit("have attributes"),
            Namespace space => space.Members.Find(name),
            Helper helper => helper.Attribute(name.Chars),
            Text text => Bind(name, TextMethods.Find(text, name.Chars)),
            Map map => Bind(name, CollectionMethods.Find(map, name.Chars)),
            Sequence { Kind: SequenceKind.Group } group when name.Chars is "grouper" or "list" => group.Items[
                name.Chars == "list" ? 1 : 0
            ],
            Sequence items => Bind(name, CollectionMethods.Find(items, name.Chars)),
            Function function when name.Chars == "name" => function.Name,
            _ => null,
        };

    public static Value Slice(Value owner, Value? start, Value? stop, Value? stride)
    {
        if (owner is not (Text or Sequence { Kind: not SequenceKind.View }))
        {
            throw owner.Unfit("be sliced");
        }

        int step = stride is null || stride == Value.None ? 1 : stride.ToIndex();
        int count = owner.Count();
        (int least, int most) = step switch
        {
            0 => throw new RenderingException("A slice's step cannot be zero."),
            > 0 => (0, count),
            _ => (-1, count - 1),
        };
        int Bound(Value? value, int fallback) =>
            value is null || value == Value.None
                ? fallback
                : Math.Clamp(value.ToIndex() + (value.ToIndex() < 0 ? count : 0), least, most);

        (int from, int to) = (Bound(start, step > 0 ? least : most), Bound(stop, step > 0 ? most : least));
        if (owner is Text whole && step == 1)
        {
            return whole.Points(from, Math.Max(from, to));
        }

        Sequence items = owner as Sequence ?? new Sequence(owner.Iterate());
        var picked = new Sequence([], items.IsTuple ? SequenceKind.Tuple : SequenceKind.List);
        for (int index = from; step > 0 ? index < to : index > to; index += step)
        {
            picked.Extend([items.Items[index]]);
        }

        return owner is Text text
            ? TextBuilder.Join(Text.Empty, picked.Items.Cast<Text>()).AsMarkup(text.IsMarkup)
            : picked;
    }

    private static Function? Bind(Text name, Func<Arguments, Value>? method) =>
        method is null ? null : new Function(name.Chars, method);

    private static Value? FindItem(Value owner, Value key)
    {
        switch (owner, key)
        {
            case (Undefined, _):
                throw owner.Unfit("have items");
            case (Map map, not (Map or Sequence { IsTuple: false })):
                return map.Find(key);
            case (Text or Sequence { Kind: not SequenceKind.View }, Integer):
                int count = owner.Count();
                int index = key.ToIndex() + (key.ToIndex() < 0 ? count : 0);
                return index < 0 || index >= count ? null
                    : owner is Text text ? text.Points(index, index + 1)
                    : ((Sequence)owner).Items[index];
            default:
                return null;
        }
    }
}
