using Formwork.Formats;
using Formwork.Schemas;

namespace Formwork.Fields;

/// <summary>A member or an item of a container in an answer, and the way to it. It never changes.</summary>
/// <param name="parent">The container's own step.</param>
/// <param name="container">What the schema says of the container.</param>
/// <param name="containerStart">Where the container's bracket stands.</param>
/// <param name="index">An item's index, or -1 in an object.</param>
/// <param name="key">A member's key, once that is whole.</param>
internal sealed class JsonStep(
    JsonStep? parent,
    ValueSchema? container,
    int containerStart,
    int index,
    string? key = null
)
{
    public JsonStep? Parent => parent;

    public int ContainerStart => containerStart;

    public bool IsItem => index >= 0;

    public string? Key => key;

    public ValueSchema? Schema =>
        field ??=
            IsItem ? container?.Item(index)
            : key is null ? null
            : container?.Member(key);

    public string Pointer
    {
        get
        {
            var steps = new Stack<string>();
            for (JsonStep? step = this; step is not null; step = step.Parent)
            {
                steps.Push(step.OwnPointer);
            }

            return string.Concat(steps);
        }
    }

    private string OwnPointer =>
        IsItem ? JsonPointer.Append("", index)
        : key is null ? ""
        : JsonPointer.Append("", key);

    public JsonStep Named(string name) => new(parent, container, containerStart, index, name);

    public JsonStep Next() => new(parent, container, containerStart, IsItem ? index + 1 : -1);

    /// <summary>The step after a member or an item with a value, which may rule out branches of its object.</summary>
    public JsonStep After(ReadOnlySpan<byte> value) =>
        key is null ? Next() : new(parent, container?.Given(key, value), containerStart, index);
}
