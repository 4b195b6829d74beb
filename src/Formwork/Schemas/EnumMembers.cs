using System.ComponentModel;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using Formwork.Library.Opening;

namespace Formwork.Library.Schemas;

/// <summary>
/// An enum's members in the order of their declaration, each value once, under labels that System.Text.Json reads
/// whatever its naming policy.
/// </summary>
internal sealed class EnumMembers
{
    private readonly (string Label, Enum Value, string? Description)[] _members;

    /// <exception cref="FormworkException">The enum has no members.</exception>
    [UnconditionalSuppressMessage(
        "Trimming",
        "IL2070",
        Justification = "The trimmer keeps every field of an enum that it keeps."
    )]
    public EnumMembers(Type type)
    {
        Type = type;
        _members =
        [
            .. type.GetFields(BindingFlags.Public | BindingFlags.Static)
                .Select(field =>
                    (
                        Label: field.GetCustomAttribute<JsonStringEnumMemberNameAttribute>()?.Name ?? field.Name,
                        Value: (Enum)field.GetValue(null)!,
                        field.GetCustomAttribute<DescriptionAttribute>()?.Description
                    )
                )
                .DistinctBy(member => member.Value),
        ];
        if (_members.Length == 0)
        {
            throw Faults.Invalid($"The enum {type.Name} has no members to choose from. Add some.");
        }
    }

    public Type Type { get; }

    public bool AreFlags => Type.IsDefined(typeof(FlagsAttribute), inherit: false);

    public JsonArray Labels() => [.. _members.Select(member => (JsonNode)member.Label)];

    public JsonArray Numbers() => [.. _members.Select(member => JsonNode.Parse(member.Value.ToString("D")))];

    public Enum ValueOf(string label) => _members.First(member => member.Label == label).Value;

    /// <summary>A line for each member that needs one: a number says nothing without its name.</summary>
    public string Describe(bool byNumber) =>
        string.Join(
            '\n',
            _members
                .Where(member => byNumber || member.Description is not null)
                .Select(member =>
                    byNumber
                        ? $"{member.Value:D}: {member.Description ?? member.Label}"
                        : $"{member.Label}: {member.Description}"
                )
        );
}
