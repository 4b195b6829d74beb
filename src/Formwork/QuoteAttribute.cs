namespace Formwork;

/// <summary>
/// Holds a string, or each string of a list, to be copied word for word from the prompt. It is <c>x-quote</c> in the
/// schema.
/// </summary>
[AttributeUsage(AttributeTargets.Property | AttributeTargets.Field | AttributeTargets.Parameter)]
public sealed class QuoteAttribute : Attribute;
