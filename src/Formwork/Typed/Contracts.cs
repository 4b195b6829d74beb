using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;

namespace Formwork.Library.Typed;

/// <summary>
/// A type's contract with System.Text.Json, and its variants: one for the schema, and one for reading part of an
/// answer.
/// </summary>
internal static class Contracts
{
    /// <summary>Far deeper than a model nests a recursive type, and still safe for the stack.</summary>
    private const int MaxDepth = 256;

    /// <summary>A schema has about two levels for each of its values' own.</summary>
    public const int MaxSchemaDepth = 4 * MaxDepth;

    private static readonly ConditionalWeakTable<JsonSerializerOptions, JsonSerializerOptions> Reflecting = [];
    private static readonly ConditionalWeakTable<JsonPropertyInfo, ICustomAttributeProvider?> Parameters = [];

    private static readonly ConditionalWeakTable<JsonSerializerOptions, JsonSerializerOptions> Writable = [];
    private static readonly ConditionalWeakTable<JsonSerializerOptions, JsonSerializerOptions> Forgiving = [];
    private static JsonSerializerOptions? _defaults;

    [
        RequiresUnreferencedCode("It reads the type by reflection."),
        RequiresDynamicCode("It makes converters at run time.")
    ]
    public static JsonTypeInfo<T> Reflect<T>(JsonSerializerOptions? options)
    {
        // The resolver is named, since a file-based app and one with PublishAot turn the default one off.
        options ??= _defaults ??= new JsonSerializerOptions
        {
            PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
            Converters = { new JsonStringEnumConverter() },
            TypeInfoResolver = new DefaultJsonTypeInfoResolver(),
            IncludeFields = true,
            MaxDepth = MaxDepth,
        };
        options.MakeReadOnly(populateMissingResolver: true);
        return (JsonTypeInfo<T>)
            Reflecting
                .GetValue(options, given => Frozen(new(given) { Converters = { new ReadOnlyCollections() } }))
                .GetTypeInfo(typeof(T));
    }

    /// <summary>
    /// Without the members that reading would ignore, such as computed ones, and without a second form for numbers or
    /// references.
    /// </summary>
    public static JsonTypeInfo ForSchema(JsonTypeInfo type) =>
        Writable
            .GetValue(type.Options, options =>
            {
                var writable = new JsonSerializerOptions(options)
                {
                    TypeInfoResolver = options
                        .TypeInfoResolver?.WithAddedModifier(RemoveUnreadMembers)
                        .WithAddedModifier(DetachParameters),
                    NumberHandling = JsonNumberHandling.Strict,
                    ReferenceHandler = null,
                };

                // The exporter knows these collections, but not their converter.
                if (writable.Converters is [.., ReadOnlyCollections last])
                {
                    writable.Converters.Remove(last);
                }

                return Frozen(writable);
            })
            .GetTypeInfo(type.Type);

    /// <summary>The constructor's parameter for a member of a contract that <see cref="ForSchema"/> gave.</summary>
    public static ICustomAttributeProvider? ParameterOf(JsonPropertyInfo? property) =>
        property is not null && Parameters.TryGetValue(property, out ICustomAttributeProvider? detached)
            ? detached
            : property?.AssociatedParameter?.AttributeProvider;

    /// <summary>False for a collection of which some options cannot even read an empty one.</summary>
    public static bool CanMake(JsonTypeInfo type, JsonSerializerOptions options)
    {
        try
        {
            _ =
                type.Kind is JsonTypeInfoKind.Enumerable or JsonTypeInfoKind.Dictionary
                && type.PolymorphismOptions is null
                    ? JsonSerializer.Deserialize(
                        type.Kind == JsonTypeInfoKind.Enumerable ? "[]" : "{}",
                        options.GetTypeInfo(type.Type)
                    )
                    : null;
            return true;
        }
        catch (NotSupportedException)
        {
            return false;
        }
    }

    /// <summary>With no member required.</summary>
    public static JsonTypeInfo<T> ForPartial<T>(JsonTypeInfo<T> type) =>
        (JsonTypeInfo<T>)
            Forgiving
                .GetValue(type.Options, options => Frozen(
                        new(options)
                        {
                            TypeInfoResolver = options.TypeInfoResolver?.WithAddedModifier(RequireNothing),
                            RespectNullableAnnotations = false,
                            RespectRequiredConstructorParameters = false,
                        }
                    ))
                .GetTypeInfo(typeof(T));

    /// <exception cref="FormworkException">The answer fits a schema that the type does not.</exception>
    public static T Read<T>(string json, JsonTypeInfo<T> type)
    {
        try
        {
            return JsonSerializer.Deserialize(json, type)!;
        }
        catch (Exception fault) when (fault is JsonException or NotSupportedException)
        {
            throw new FormworkException(
                FormworkFailure.InvalidRequest,
                $"The answer fits its schema, but cannot be read as {type.Type.Name}. "
                    + $"Give ResponseFormat a schema that allows only what the type reads. {fault.Message}",
                fault
            );
        }
    }

    private static JsonSerializerOptions Frozen(JsonSerializerOptions options)
    {
        options.MakeReadOnly();
        return options;
    }

    private static void RemoveUnreadMembers(JsonTypeInfo type)
    {
        foreach (
            JsonPropertyInfo property in type
                .Properties.Where(property => property is { Set: null, AssociatedParameter: null })
                .ToArray()
        )
        {
            JsonObjectCreationHandling handling = property.ObjectCreationHandling
                ?? type.PreferredPropertyObjectCreationHandling
                ?? type.Options.PreferredObjectCreationHandling;
            if (
                handling != JsonObjectCreationHandling.Populate
                || property.PropertyType.IsValueType
                || property.PropertyType == typeof(string)
            )
            {
                type.Properties.Remove(property);
            }
        }
    }

    /// <summary>
    /// Reflection gives null for <c>Guid Id = default</c>, and the exporter fails on that. So such a type is shown to
    /// it as one with setters in place of its constructor.
    /// </summary>
    private static void DetachParameters(JsonTypeInfo type)
    {
        if (
            !type.Properties.Any(property =>
                property.AssociatedParameter is { HasDefaultValue: true, DefaultValue: null, ParameterType: var given }
                && given.IsValueType
                && Nullable.GetUnderlyingType(given) is null
            )
        )
        {
            return;
        }

        foreach (JsonPropertyInfo property in type.Properties)
        {
            if (property.AssociatedParameter is { } parameter)
            {
                Parameters.AddOrUpdate(property, parameter.AttributeProvider);
                property.Set ??= (_, _) => { };
                property.IsRequired |= parameter is { HasDefaultValue: false, IsMemberInitializer: false };
            }
        }

        type.CreateObject = () => throw new InvalidOperationException("This contract is only for its schema.");
    }

    private static void RequireNothing(JsonTypeInfo type)
    {
        foreach (JsonPropertyInfo property in type.Properties)
        {
            property.IsRequired = false;
        }
    }
}
