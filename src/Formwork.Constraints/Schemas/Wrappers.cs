using Formwork.Constraints.Json;

namespace Formwork.Constraints.Schemas;

/// <summary>
/// Tells a schema from a part of a request that holds one, such as <c>{"name": …, "schema": …}</c>. Read as a schema,
/// that has only unknown keywords, and would allow any JSON.
/// </summary>
internal static class Wrappers
{
    private const int MaxDepth = 4;

    /// <exception cref="SchemaException">The root is such a wrapper.</exception>
    public static void Refuse(SchemaObject root, bool isNarrow)
    {
        // Beside a real type, a stray member is no proof, so only generation takes it for one.
        bool isBare =
            root.IsEmpty
            || (root.HasOnly(Keyword.Type) && (isNarrow || IsWrapperType(root[Keyword.Type]!)))
            || (root.HasOnly(Keyword.Format) && root[Keyword.Format]!.IsObject);
        if (isBare && Find(root.Json, MaxDepth) is { } inner)
        {
            throw new SchemaException(
                root.Json.Pointer,
                $"this is a wrapper around a schema, and not a schema. Give only what is at {inner.Pointer}."
            );
        }
    }

    private static bool IsWrapperType(JsonItem type) =>
        type.IsString && type.Text is "json_schema" or "json_object" or "function";

    private static JsonItem? Find(JsonItem wrapper, int depth)
    {
        bool isNamed = wrapper["name"] is { IsString: true } || wrapper["strict"] is { IsBoolean: true };
        foreach (JsonItem member in wrapper.IsObject && depth > 0 ? wrapper.Children : [])
        {
            string name = member.Name!;
            if (name.StartsWith("x-", StringComparison.Ordinal) || (Keywords.TryFind(name, out _) && name != "format"))
            {
                continue;
            }

            bool isSlot = name.Contains("schema", StringComparison.OrdinalIgnoreCase) || name == "parameters";
            if (
                ((isSlot || isNamed) && LooksLikeSchema(member))
                || (isSlot && member is { IsString: true, Bytes: [(byte)'{', ..] })
            )
            {
                return member;
            }

            if (Find(member, depth - 1) is { } inner)
            {
                return inner;
            }
        }

        return null;
    }

    private static bool LooksLikeSchema(JsonItem item) =>
        item.IsObject
        && !(item["type"] is { } type && IsWrapperType(type))
        && Array.Exists(item.Children, member =>
            Keywords.TryFind(member.Name!, out KeywordName name) && name.Keyword != Keyword.Annotation
        );
}
