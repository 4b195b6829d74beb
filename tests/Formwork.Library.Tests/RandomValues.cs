using System.Globalization;
using System.Numerics;
using System.Reflection;
using System.Text.Json;
using System.Text.Json.Serialization;
using Formwork.Library.Typed;

namespace Formwork.Library.Tests;

/// <summary>Seeded values of .NET types, with a liking for their extremes. It knows nothing of schemas.</summary>
internal sealed class RandomValues(int seed)
{
    private static readonly string[] Words =
    [
        "",
        "tide",
        "Ölmühle",
        "東京",
        "🦔",
        "\"so\"",
        "C:\\logs",
        "a\nb",
        "\u0001",
        " 7 ",
    ];

    private readonly Random _random = new(seed);
    private readonly NullabilityInfoContext _nullability = new();
    private int _depth;

    public object? Of(Type type, bool mayBeNull = false)
    {
        if ((mayBeNull || Nullable.GetUnderlyingType(type) is not null) && _random.Next(4) == 0)
        {
            return null;
        }

        _depth++;
        type = Nullable.GetUnderlyingType(type) ?? type;
        object value = Plain(type) ?? Collection(type) ?? Instance(type);
        _depth--;
        return value;
    }

    private static Type? Implemented(Type type, Type definition) =>
        type.GetInterfaces()
            .Prepend(type)
            .FirstOrDefault(each => each.IsGenericType && each.GetGenericTypeDefinition() == definition);

    private object? Plain(Type type) =>
        type.Name switch
        {
            nameof(Boolean) => _random.Next(2) == 0,
            nameof(SByte) => Whole<sbyte>(),
            nameof(Byte) => Whole<byte>(),
            nameof(Int16) => Whole<short>(),
            nameof(UInt16) => Whole<ushort>(),
            nameof(Int32) => Whole<int>(),
            nameof(UInt32) => Whole<uint>(),
            nameof(Int64) => Whole<long>(),
            nameof(UInt64) => Whole<ulong>(),
            nameof(Int128) => Whole<Int128>(),
            nameof(UInt128) => Whole<UInt128>(),
            nameof(Half) => Real(BitConverter.Int16BitsToHalf((short)_random.Next())),
            nameof(Single) => Real(BitConverter.Int32BitsToSingle(Whole<int>())),
            nameof(Double) => Real(BitConverter.Int64BitsToDouble(_random.NextInt64(long.MinValue, long.MaxValue))),
            nameof(Decimal) => Any(
                decimal.MaxValue,
                new decimal(Whole<int>(), Whole<int>(), Whole<int>(), Any(true, false), (byte)_random.Next(29))
            ),
            nameof(String) => string.Concat(_random.GetItems(Words, _random.Next(4))),
            nameof(Char) => Any('a', '"', '東', '\n'),
            nameof(Guid) => new Guid(Bytes(16)),
            nameof(DateOnly) => DateOnly.FromDateTime(Moment()),
            nameof(TimeOnly) => TimeOnly.FromDateTime(Moment()),
            nameof(DateTime) => DateTime.SpecifyKind(Moment(), Any(DateTimeKind.Utc, DateTimeKind.Unspecified)),
            nameof(DateTimeOffset) => Moment() is var local && local.Year is > 1 and < 9999
                ? new DateTimeOffset(local, TimeSpan.FromMinutes(15 * _random.Next(-56, 57)))
                : new DateTimeOffset(local, TimeSpan.Zero),
            nameof(TimeSpan) => TimeSpan.FromTicks(Whole<long>() / 2),
            nameof(Version) => new Version(_random.Next(99), _random.Next(99), _random.Next(99_999)),
            nameof(Uri) => new Uri(
                $"{Any("http", "https")}://{Any("example.com", "a.b-c.example:8080", "localhost:49152")}/"
                    + Any("", "a?b=%20#c")
            ),
            "Byte[]" => Bytes(_random.Next(6)),
            _ when type.IsEnum => type.IsDefined(typeof(FlagsAttribute))
                ? Enum.ToObject(type, _random.Next(4))
                : Any([.. Enum.GetValues(type).Cast<object>()]),
            _ => null,
        };

    /// <summary>
    /// System.Text.Json makes the collection from a plain one, since their constructors have nothing in common.
    /// </summary>
    private object? Collection(Type type)
    {
        int count = _depth > 4 ? 0 : _random.Next(3);
        object plain;
        if (Implemented(type, typeof(IReadOnlyDictionary<,>))?.GenericTypeArguments is [var key, var value])
        {
            var entries = (System.Collections.IDictionary)
                Activator.CreateInstance(typeof(Dictionary<,>).MakeGenericType(key, value))!;
            while (count-- > 0)
            {
                entries[Of(key)!] = Of(value);
            }

            plain = entries;
        }
        else if (Implemented(type, typeof(IEnumerable<>))?.GenericTypeArguments is [var item])
        {
            var items = Array.CreateInstance(item, count);
            while (count-- > 0)
            {
                items.SetValue(Of(item), count);
            }

            plain = items;
        }
        else
        {
            return null;
        }

        JsonSerializerOptions options = Contracts.Reflect<int>(null).Options;
        return type.IsInstanceOfType(plain)
            ? plain
            : JsonSerializer.SerializeToElement(plain, options).Deserialize(type, options);
    }

    private object Instance(Type type)
    {
        Type[] derived =
        [
            .. type.GetCustomAttributes<JsonDerivedTypeAttribute>(inherit: false).Select(kind => kind.DerivedType),
        ];
        ConstructorInfo constructor = Any(type.IsAbstract ? derived : [type, .. derived]).GetConstructors()[0];
        return constructor.Invoke([
            .. constructor
                .GetParameters()
                .Select(parameter =>
                    Of(parameter.ParameterType, _nullability.Create(parameter).WriteState == NullabilityState.Nullable)
                ),
        ]);
    }

    private T Any<T>(params T[] values) => values[_random.Next(values.Length)];

    private T Whole<T>()
        where T : IBinaryInteger<T>, IMinMaxValue<T> =>
        Any(
            T.MinValue,
            T.MaxValue,
            T.Zero,
            T.CreateTruncating(_random.Next(100)),
            T.CreateTruncating(new BigInteger(Bytes(16)))
        );

    private T Real<T>(T drawn)
        where T : IFloatingPointIeee754<T>, IMinMaxValue<T> =>
        Any(
            T.IsFinite(drawn) ? drawn : T.Zero,
            T.MaxValue,
            T.MinValue,
            T.Epsilon,
            T.Parse("0.1", CultureInfo.InvariantCulture)
        );

    private DateTime Moment() =>
        Any(
            DateTime.MinValue,
            DateTime.MaxValue,
            new DateTime(2028, 2, 29),
            new DateTime(_random.NextInt64(DateTime.MaxValue.Ticks))
        );

    private byte[] Bytes(int count)
    {
        byte[] bytes = new byte[count];
        _random.NextBytes(bytes);
        return bytes;
    }
}
