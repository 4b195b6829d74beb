namespace Formwork.Constraints.Schemas;

/// <summary>The keywords that affect a grammar. Each family is a run of values, so that one mask finds it.</summary>
internal enum Keyword : byte
{
    Type,
    Enum,
    Const,
    Nullable,
    Format,

    Minimum,
    Maximum,
    ExclusiveMinimum,
    ExclusiveMaximum,
    MultipleOf,

    MinLength,
    MaxLength,
    Pattern,

    MinItems,
    MaxItems,
    UniqueItems,
    MinContains,
    MaxContains,
    Items,
    PrefixItems,
    AdditionalItems,
    Contains,

    Required,
    MinProperties,
    MaxProperties,
    Properties,
    PatternProperties,
    AdditionalProperties,
    PropertyNames,
    PropertyOrdering,

    Ref,
    DynamicRef,
    RecursiveRef,
    AllOf,
    AnyOf,
    OneOf,
    Not,
    If,
    Then,
    Else,
    Dependencies,
    DependentRequired,
    DependentSchemas,
    UnevaluatedItems,
    UnevaluatedProperties,

    /// <summary>Known, and without effect on a value.</summary>
    Annotation,
}
