using System.Collections.Concurrent;
using System.Collections.Frozen;
using System.Collections.ObjectModel;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Formwork.Library.Typed;

/// <summary>
/// Reads the collections of .NET that System.Text.Json can write but not fill, by way of a list or a dictionary.
/// </summary>
[RequiresUnreferencedCode("It reads types by reflection."), RequiresDynamicCode("It makes converters at run time.")]
internal sealed class ReadOnlyCollections : JsonConverterFactory
{
    private static readonly Dictionary<Type, string> Makers = new()
    {
        [typeof(ReadOnlyCollection<>)] = nameof(ForCollection),
        [typeof(ReadOnlyObservableCollection<>)] = nameof(ForObservable),
        [typeof(ReadOnlySet<>)] = nameof(ForSet),
        [typeof(IReadOnlySet<>)] = nameof(ForAnySet),
        [typeof(FrozenSet<>)] = nameof(ForFrozenSet),
        [typeof(ConcurrentBag<>)] = nameof(ForBag),
        [typeof(ArraySegment<>)] = nameof(ForSegment),
        [typeof(ReadOnlyDictionary<,>)] = nameof(ForDictionary),
        [typeof(FrozenDictionary<,>)] = nameof(ForFrozenDictionary),
    };

    public override bool CanConvert(Type typeToConvert) =>
        typeToConvert.IsGenericType && Makers.ContainsKey(typeToConvert.GetGenericTypeDefinition());

    public override JsonConverter CreateConverter(Type typeToConvert, JsonSerializerOptions options) =>
        (JsonConverter)
            typeof(ReadOnlyCollections)
                .GetMethod(
                    Makers[typeToConvert.GetGenericTypeDefinition()],
                    BindingFlags.NonPublic | BindingFlags.Static
                )!
                .MakeGenericMethod(typeToConvert.GenericTypeArguments)
                .Invoke(null, null)!;

    private static Via<ReadOnlyCollection<T>, T[]> ForCollection<T>() => new(items => new(items), all => [.. all]);

    private static Via<ReadOnlyObservableCollection<T>, T[]> ForObservable<T>() =>
        new(items => new([.. items]), all => [.. all]);

    private static Via<ReadOnlySet<T>, T[]> ForSet<T>() => new(items => new(items.ToHashSet()), all => [.. all]);

    private static Via<IReadOnlySet<T>, T[]> ForAnySet<T>() => new(items => items.ToHashSet(), all => [.. all]);

    private static Via<FrozenSet<T>, T[]> ForFrozenSet<T>() => new(items => items.ToFrozenSet(), all => [.. all]);

    private static Via<ConcurrentBag<T>, T[]> ForBag<T>() => new(items => [.. items], all => [.. all]);

    private static Via<ArraySegment<T>, T[]> ForSegment<T>() => new(items => new(items), all => [.. all]);

    private static Via<ReadOnlyDictionary<TKey, TValue>, Dictionary<TKey, TValue>> ForDictionary<TKey, TValue>()
        where TKey : notnull => new(entries => new(entries), all => new(all));

    private static Via<FrozenDictionary<TKey, TValue>, Dictionary<TKey, TValue>> ForFrozenDictionary<TKey, TValue>()
        where TKey : notnull => new(entries => entries.ToFrozenDictionary(), all => new(all));

    [RequiresUnreferencedCode("It reads types by reflection."), RequiresDynamicCode("It makes converters at run time.")]
    private sealed class Via<TCollection, TPlain>(Func<TPlain, TCollection> fill, Func<TCollection, TPlain> copy)
        : JsonConverter<TCollection>
    {
        public override TCollection Read(
            ref Utf8JsonReader reader,
            Type typeToConvert,
            JsonSerializerOptions options
        ) => fill(JsonSerializer.Deserialize<TPlain>(ref reader, options)!);

        public override void Write(Utf8JsonWriter writer, TCollection value, JsonSerializerOptions options) =>
            JsonSerializer.Serialize(writer, copy(value), options);
    }
}
