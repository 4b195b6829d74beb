using System.Collections.Frozen;
using System.Collections.Immutable;
using System.Collections.ObjectModel;
using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Schema;
using System.Text.Json.Serialization.Metadata;
using Formwork.Formats;
using Formwork.Library.Opening;
using Formwork.Library.Typed;

namespace Formwork.Library.Schemas;

/// <summary>
/// A type's schema: what System.Text.Json exports, narrowed to what it also reads, with the type's descriptions and
/// bounds.
/// </summary>
internal static class TypeSchema
{
    public const string WrappedName = "value";

    private static readonly ConditionalWeakTable<JsonTypeInfo, string> Cache = [];
    private static readonly Type[] Sets =
    [
        typeof(HashSet<>),
        typeof(ISet<>),
        typeof(SortedSet<>),
        typeof(IReadOnlySet<>),
        typeof(ReadOnlySet<>),
        typeof(FrozenSet<>),
        typeof(ImmutableHashSet<>),
        typeof(ImmutableSortedSet<>),
        typeof(IImmutableSet<>),
    ];

    /// <exception cref="FormworkException">No schema can promise that the type deserialises.</exception>
    public static string Of(JsonTypeInfo type) => Cache.GetValue(type, _ => Write(ExportAt("", type)));

    /// <inheritdoc cref="Of"/>
    public static string OfList(JsonTypeInfo item) =>
        Write(new JsonObject { ["type"] = "array", ["items"] = ExportAt("/items", item) });

    /// <summary>An object whose one member, <see cref="WrappedName"/>, is of a type.</summary>
    /// <inheritdoc cref="Of" path="/exception"/>
    public static string OfWrapped(JsonTypeInfo type) =>
        Write(
            new JsonObject
            {
                ["type"] = "object",
                ["properties"] = new JsonObject { [WrappedName] = ExportAt($"/properties/{WrappedName}", type) },
                ["required"] = new JsonArray(WrappedName),
                ["additionalProperties"] = false,
            }
        );

    /// <summary>For an answer that is one bare label.</summary>
    public static string OfLabels(EnumMembers members)
    {
        var schema = new JsonObject { ["type"] = "string", ["enum"] = members.Labels() };
        schema.Describe(DescriptionOf(members.Type));
        schema.Describe(members.Describe(byNumber: false));
        return Write(schema);
    }

    /// <summary>A type's schema, with its references made for its place in a larger one.</summary>
    private static JsonNode ExportAt(string place, JsonTypeInfo type) =>
        Contracts
            .ForSchema(type)
            .GetJsonSchemaAsNode(
                new JsonSchemaExporterOptions
                {
                    TreatNullObliviousAsNonNullable = true,
                    TransformSchemaNode = (context, node) =>
                    {
                        if (node is JsonObject schema && schema["$ref"] is { } pointer)
                        {
                            schema["$ref"] = $"#{place}{pointer.GetValue<string>()[1..]}";
                        }

                        return Narrow(context, node, type.Options);
                    },
                }
            );

    // Without the escapes that JsonNode puts in for HTML's sake.
    private static string Write(JsonNode schema) => JsonText.Write(JsonText.Parse(schema.ToJsonString()));

    private static string? DescriptionOf(Type type) => type.GetCustomAttribute<DescriptionAttribute>()?.Description;

    private static JsonObject Narrow(JsonSchemaExporterContext context, JsonNode node, JsonSerializerOptions reading)
    {
        Type type = Nullable.GetUnderlyingType(context.TypeInfo.Type) ?? context.TypeInfo.Type;
        string place = context.PropertyInfo is { } member
            ? $"{member.DeclaringType.Name}.{(member.AttributeProvider as MemberInfo)?.Name ?? member.Name}"
            : type.Name;

        // The exporter gives `true` for a converter that it does not know, and {"not": true} for a type that it cannot
        // read.
        if (node is not JsonObject schema || schema.ContainsKey("not"))
        {
            schema =
                type == typeof(object)
                || type == typeof(JsonElement)
                || type == typeof(JsonDocument)
                || type.IsAssignableTo(typeof(JsonNode))
                    ? []
                    : throw Faults.Invalid(
                        $"{place} has a converter of its own, or is of a type that JSON cannot hold, so its "
                            + "schema is unknown. Change its type, or give the whole schema as ResponseFormat."
                    );
        }

        if (type.IsAssignableTo(typeof(ITuple)))
        {
            throw Faults.Invalid(
                $"{place} is a tuple, whose names are lost at run time, so the model would not know what to "
                    + "write. Use a record."
            );
        }

        // A member without a setter is added to, and never made.
        if (
            context.PropertyInfo is not { Set: null, AssociatedParameter: null }
            && !Contracts.CanMake(context.TypeInfo, reading)
        )
        {
            throw Faults.Invalid(
                $"{place} is a collection that System.Text.Json cannot fill. "
                    + "Use an array, a List, an IReadOnlyList, a HashSet or a Dictionary."
            );
        }

        object[] attributes = AttributesOf(context.PropertyInfo);
        schema.Remove("$comment");
        schema.Describe(
            attributes.OfType<DescriptionAttribute>().FirstOrDefault()?.Description
                ?? (schema.ContainsKey("$ref") ? null : DescriptionOf(type))
        );
        if (!schema.ContainsKey("$ref"))
        {
            NarrowKind(
                schema,
                type == context.TypeInfo.Type ? context.TypeInfo : context.TypeInfo.Options.GetTypeInfo(type),
                place
            );
        }

        if (
            context
                is
            {
                BaseTypeInfo: null,
                TypeInfo: { Kind: JsonTypeInfoKind.Object, Properties.Count: 0, PolymorphismOptions: null }
            }
            && type == context.TypeInfo.Type
        )
        {
            throw Faults.Invalid(
                $"{place} has no member that System.Text.Json would fill. "
                    + $"Give {type.Name} public properties with setters, or a constructor that takes them."
            );
        }

        Annotations.Apply(schema, attributes, context.TypeInfo, place);
        return schema;
    }

    private static object[] AttributesOf(JsonPropertyInfo? property) =>
        [
            .. property?.AttributeProvider?.GetCustomAttributes(inherit: true) ?? [],
            .. Contracts.ParameterOf(property)?.GetCustomAttributes(inherit: true) ?? [],
        ];

    private static void NarrowKind(JsonObject schema, JsonTypeInfo type, string place)
    {
        switch (type.Kind)
        {
            case JsonTypeInfoKind.Object when !schema.ContainsKey("anyOf"):
                NarrowObject(schema, type, place);
                break;
            case JsonTypeInfoKind.Dictionary when type.KeyType != typeof(string):
                schema["propertyNames"] = PlainValues.KeysOf(type.KeyType!)
                    ?? throw Faults.Invalid(
                        $"{place} has keys of type {type.KeyType!.Name}. "
                            + "Use strings, enums, whole numbers, Guids or dates."
                    );
                break;
            case JsonTypeInfoKind.Enumerable
                when type.Type.IsGenericType
                    && Sets.Contains(type.Type.GetGenericTypeDefinition())
                    && type.Options.GetTypeInfo(type.ElementType!).Kind == JsonTypeInfoKind.None:
                schema["uniqueItems"] = true;
                break;
            case JsonTypeInfoKind.None:
                PlainValues.Narrow(schema, type.Type);
                break;
        }
    }

    private static void NarrowObject(JsonObject schema, JsonTypeInfo type, string place)
    {
        if (
            type.CreateObject is null
            && (type.Type.IsAbstract || type.ConstructorAttributeProvider is null)
            && !type.Type.IsValueType
        )
        {
            throw Faults.Invalid(
                type.Type.IsAbstract
                    ? $"{place} is abstract, so nothing can be read into it. "
                        + $"Name the kinds of {type.Type.Name} with [JsonDerivedType], each with a discriminator."
                    : $"{place} has no constructor that System.Text.Json can use. "
                        + $"Give {type.Type.Name} one public constructor, or mark one [JsonConstructor]."
            );
        }

        // Even a type with no members must not be given a made-up discriminator.
        schema["additionalProperties"] = false;
        foreach (
            JsonPropertyInfo property in type.Properties.Where(property =>
                AttributesOf(property).OfType<RequiredAttribute>().Any()
            )
        )
        {
            JsonArray required = (schema["required"] ??= new JsonArray()).AsArray();
            if (!required.GetValues<string>().Contains(property.Name))
            {
                required.Add((JsonNode)property.Name);
            }
        }
    }
}
