using Formwork.Templates.Values;

namespace Formwork.Templates.Builtins;

/// <summary>The filters that go through a list, a dictionary or a text.</summary>
internal static class SequenceFilters
{
    public static Dictionary<string, Filter> All { get; } =
        new()
        {
            ["list"] = (input, _) => new Sequence(input.Iterate()),
            ["first"] = (input, _) => input.Iterate().FirstOrDefault() ?? new Undefined("the first item"),
            ["last"] = (input, _) =>
                input is Text or Sequence { Kind: not SequenceKind.View }
                    ? Members.Item(input, -1)
                    : input.Iterate().LastOrDefault() ?? new Undefined("the last item"),

            // A prompt that changed by chance could not be cached, nor repeated with a seed.
            ["random"] = (input, _) => input.Iterate().FirstOrDefault() ?? new Undefined("the item"),
            ["reverse"] = (input, _) =>
                input switch
                {
                    Text => Members.Slice(input, start: null, stop: null, stride: -1),
                    Generator => new Sequence(Backwards(input)),
                    _ => new Generator(Backwards(input)),
                },
            ["items"] = (input, _) => new Generator(input is Undefined ? [] : RequireMap(input).Pairs()),
            ["join"] = (input, given) =>
                TextBuilder.Join(
                    given.Find(0, "d")?.ToText() ?? Text.Empty,
                    input.Iterate().Select(Getter(given.Optional(1, "attribute"))).Select(item => item.ToText())
                ),
            ["map"] = Transform,
            ["select"] = (input, given) => Select(input, attribute: null, given, keeps: true),
            ["reject"] = (input, given) => Select(input, attribute: null, given, keeps: false),
            ["selectattr"] = (input, given) => Select(input, given.Require(0, "attribute"), given.Skip(1), keeps: true),
            ["rejectattr"] = (input, given) =>
                Select(input, given.Require(0, "attribute"), given.Skip(1), keeps: false),
            ["unique"] = Unique,
            ["min"] = (input, given) => Extreme(input, given, "<"),
            ["max"] = (input, given) => Extreme(input, given, ">"),
            ["sum"] = (input, given) =>
                input
                    .Iterate()
                    .Select(Getter(given.Optional(0, "attribute")))
                    .Aggregate(given.Find(1, "start") ?? 0, (sum, item) => Arithmetic.Apply("+", sum, item)),
            ["sort"] = Sort,
            ["dictsort"] = (input, given) =>
                new Sequence(
                    Comparison.Sort(
                        RequireMap(input).Pairs(),
                        Key(given.Find(1, "by") is Text { Chars: "value" } ? 1 : 0, given.IsSet(0, "case_sensitive")),
                        given.IsSet(2, "reverse")
                    )
                ),
            ["groupby"] = Group,
            ["batch"] = (input, given) => new Generator(Batch(input, given)),
            ["slice"] = (input, given) => new Generator(Deal(input, given)),
        };

    private static Map RequireMap(Value input) => input as Map ?? throw input.Unfit("stand for a dictionary");

    private static IEnumerable<Value> Backwards(Value input) => new Sequence(input.Iterate()).Iterate().Reverse();

    /// <summary>Follows a path such as <c>function.name</c>. Without one, it gives the item itself.</summary>
    private static Func<Value, Value> Getter(Value? path, Value? fallback = null)
    {
        Value[] steps = path switch
        {
            null => [],
            Text text =>
            [
                .. Cutting
                    .Split(text, Text.Trusted("."), cuts: -1)
                    .Select(step => Numbers.ParseInteger(step.Chars, 10) ?? (Value)step),
            ],
            _ => [path],
        };
        return item =>
        {
            Meter.Spend(steps.Length);
            return steps.Aggregate(item, (owner, step) =>
                Members.Item(owner, step) is var found && found is Undefined ? fallback ?? found : found
            );
        };
    }

    private static Func<Value, Value> Key(Value? path, bool isCaseSensitive, Value? fallback = null)
    {
        Func<Value, Value> get = Getter(path, fallback);
        return item => get(item) is var key && !isCaseSensitive && key is Text text ? Casing.Lower(text) : key;
    }

    private static Generator Transform(Value input, Arguments given) =>
        new(
            Items(input)
                .Select(
                    given.Positional is [Value name, ..]
                        ? item => Filters.Apply(name.ToText().Chars, item, given.Skip(1))
                        : Getter(given.Require(0, "attribute"), given.Optional(1, "default"))
                )
        );

    private static Generator Select(Value input, Value? attribute, Arguments given, bool keeps)
    {
        Func<Value, Value> get = Getter(attribute);
        bool Passes(Value value) =>
            given.Positional is [Value name, ..]
                ? Tests.Apply(name.ToText().Chars, value, given.Skip(1))
                : value.IsTrue;

        return new Generator(Items(input).Where(item => Passes(get(item)) == keeps));
    }

    /// <summary>To <c>map</c> and <c>select</c>, any false value is empty.</summary>
    private static IEnumerable<Value> Items(Value input) => input.IsTrue ? input.Iterate() : [];

    private static Generator Unique(Value input, Arguments given) =>
        new(
            input
                .Iterate()
                .DistinctBy(Key(given.Optional(1, "attribute"), given.IsSet(0, "case_sensitive")), Comparison.Keys)
        );

    private static Value Extreme(Value input, Arguments given, string beats)
    {
        Func<Value, Value> key = Key(given.Optional(1, "attribute"), given.IsSet(0, "case_sensitive"));
        return input
            .Iterate()
            .DefaultIfEmpty(new Undefined("the item"))
            .Aggregate((best, item) => Comparison.Apply(beats, key(item), key(best)) ? item : best);
    }

    private static Sequence Sort(Value input, Arguments given)
    {
        Value? attribute = given.Optional(2, "attribute");
        IEnumerable<Value?> paths = attribute is Text text
            ? Cutting.Split(text, Text.Trusted(","), cuts: -1)
            : new[] { attribute };
        Func<Value, Value>[] keys = [.. paths.Select(path => Key(path, given.IsSet(1, "case_sensitive")))];
        return new(
            Comparison.Sort(
                input.Iterate(),
                item => new Sequence(keys.Select(key => key(item))),
                given.IsSet(0, "reverse")
            )
        );
    }

    private static Sequence Group(Value input, Arguments given)
    {
        (Value attribute, Value? fallback) = (given.Require(0, "attribute"), given.Optional(1, "default"));
        Func<Value, Value> key = Key(attribute, given.IsSet(2, "case_sensitive"), fallback);
        return new(
            Comparison
                .Sort(input.Iterate(), key, isReversed: false)
                .GroupBy(key, Comparison.Keys)
                .Select(group => new Sequence(
                    [Getter(attribute, fallback)(group.First()), new Sequence(group)],
                    SequenceKind.Group
                ))
        );
    }

    /// <summary>Rows of a given length.</summary>
    private static IEnumerable<Value> Batch(Value input, Arguments given)
    {
        int size = Math.Max(1, given.Require(0, "linecount").ToIndex());
        return input.Iterate().Chunk(size).Select(row => Filled(row, size, given.Optional(1, "fill_with")));
    }

    /// <summary>A given number of columns.</summary>
    private static IEnumerable<Value> Deal(Value input, Arguments given)
    {
        List<Value> items = new Sequence(input.Iterate()).Items;
        int count = given.Require(0, "slices").ToIndex();
        for (int column = 0, start = 0; column < count; column++)
        {
            int length = (items.Count / count) + (column < items.Count % count ? 1 : 0);
            yield return Filled(
                [.. items.GetRange(start, length)],
                (items.Count / count) + 1,
                given.Optional(1, "fill_with")
            );
            start += length;
        }
    }

    private static Sequence Filled(Value[] items, int length, Value? filler) =>
        new(filler is null ? items : items.Concat(Enumerable.Repeat(filler, length - items.Length)));
}
